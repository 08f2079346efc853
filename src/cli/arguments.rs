//! The command line.

use crate::arithmetic::BACK_END;
use crate::certificate::{FORMATS, Quantity};
use crate::limits;
use crate::report::table::Format;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use std::{path::PathBuf, sync::LazyLock, time::Duration};

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let formats = FORMATS.map(|format| format.to_string()).join(", ");
    format!("{} (certificate formats: {formats}; intervals: {BACK_END})", env!("CARGO_PKG_VERSION"))
});

const OVERVIEW: &str = "\
Examples:
  packcert list
  packcert plot menger --attractor -o menger.png
  packcert certify gasket:r=0.42 --digits 10 -o gasket.json
  packcert verify gasket.json --claim '(2*(1-r)/r)^s'
  packcert certify sierpinski --measure hausdorff --digits 3
  packcert prove gasket --for r=0..1/3 -o range.json --latex

Exit codes:
  0  done: the certificate is valid, and the claim is not refuted
  1  a certificate is rejected, a claim is refuted, or verify --require is not met
  2  bad input or usage, or a file that cannot be read or written
  3  inconclusive: a limit came first; any bounds printed or saved are proved";

/// Proves bounds on the Hausdorff, spherical, centred and packing measures of self-similar sets,
/// whose pieces may be apart or touch, and finds and proves exact values and theorems about families.
#[derive(Parser)]
#[command(name = "packcert", version = VERSION.as_str(), after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the named sets, with their dimensions and sizes
    #[command(after_help = "Examples:\n  packcert list\n  packcert list --json")]
    List,
    /// Prove bounds on a measure of a set, and write their certificate
    #[command(
        after_help = "Examples:\n  packcert certify gasket:r=0.42 --digits 10 -o gasket.json\n  packcert certify spiral.toml --set r=0.35 --digits 100\n  packcert certify gasket.json --digits 12 --unit-diameter\n  packcert certify gasket:r=0.365 --claim '(2*(1-r)/r)^s'\n  packcert certify gasket --for r=0.35..0.45 -o band.json\n  packcert certify koch --measure all --digits 2 -o koch"
    )]
    Certify(Certify),
    /// Check certificates, with no search
    #[command(
        after_help = "Examples:\n  packcert verify gasket.json\n  packcert verify certificates/ --json\n  packcert verify gasket.json --system gasket:r=0.42 --claim '(2*(1-r)/r)^s'"
    )]
    Verify(Verify),
    /// Verify certificates, and tabulate the best bounds for each system and measure
    #[command(
        after_help = "Examples:\n  packcert table certificates/ --format latex\n  packcert table koch.json gasket.json --unit-diameter --format csv"
    )]
    Table(Table),
    /// Run the float algorithm of Llorente and Morán, which bounds nothing
    #[command(
        after_help = "Examples:\n  packcert estimate gasket:r=0.42 --levels 12\n  packcert estimate gasket:r=0.37 --levels 9 --gap 0.26 --format latex"
    )]
    Estimate(Estimate),
    /// Draw the set, alone or with its best ball or set, as SVG, PDF or PNG
    #[command(
        after_help = "Examples:\n  packcert plot gasket:r=0.42 -o gasket.svg\n  packcert plot heighway --attractor -o dragon.png\n  packcert plot gasket.json --profile -o profile.pdf\n  packcert plot corners:r=1/3 --level 6 -o corners.svg"
    )]
    Plot(Plot),
    /// Compare certificates, formulas and printed values
    #[command(
        after_help = "Examples:\n  packcert compare gasket.json '(2*(1-r)/r)^s'\n  packcert compare gasket.json 3.629288...\n  packcert compare gasket.json 3.6293+-1e-4"
    )]
    Compare(Compare),
    /// Certify a system at many values of one or two parameters
    #[command(
        after_help = "Examples:\n  packcert sweep gasket --vary r=0.3..0.4 --steps 10 --claim '(2*(1-r)/r)^s' -o gaskets\n  packcert sweep polygon:r=1/10 --vary n=3,4,5 -o polygons\n  packcert sweep polygon --vary n=3,4,5 --vary r=0.05..0.25 --steps 4 -o grid\n  packcert sweep gasket --vary r=0.05..0.45 --steps 400 --shard 3/8 -o gaskets"
    )]
    Sweep(Sweep),
    /// Prove an exact value, for one set or for a whole family
    #[command(
        after_help = "Examples:\n  packcert prove polygon:n=5,r=1/10 -o pentagon.json\n  packcert prove cantor:r=1/3 --measure centred\n  packcert prove gasket --for r=0..1/3\n  packcert prove gasket --for 'r=(1/3, 0.49]' --claim 'P > (2(1-r)/r)^s'"
    )]
    Prove(Prove),
    /// Write a system as a TOML file, propose exact values for rounded ones, or list a file's entries
    #[command(
        after_help = "Examples:\n  packcert convert collection.ifs\n  packcert convert collection.ifs:Koch --exact -o koch.toml\n  packcert convert polygon:n=5,r=1/10 -o pentagon.toml"
    )]
    Convert(Convert),
    /// Write a certificate's bounds on P or H as a theorem that Coq checks
    #[command(
        after_help = "Examples:\n  packcert export pentagon.json --coq -o Pentagon.v\n  coqc -Q formal Packcert Pentagon.v"
    )]
    Export(Export),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  packcert completions bash > ~/.local/share/bash-completion/completions/packcert"
    )]
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    #[command(after_help = "Example:\n  packcert man | man -l -")]
    Man,
}

impl Command {
    pub fn is_latex(&self) -> bool {
        match self {
            Self::Certify(Certify { paper, .. })
            | Self::Verify(Verify { paper, .. })
            | Self::Prove(Prove { paper, .. }) => paper.latex,
            _ => false,
        }
    }
}

#[derive(Args)]
pub struct Paper {
    /// Print the whole theorem as LaTeX for amsart, with the SHA-256 of its certificate
    #[arg(long)]
    pub latex: bool,
}

#[derive(Args)]
pub struct Table {
    /// Certificates, and directories to search for them; - is standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// How to write the table
    #[arg(long, value_parser = table_format(), default_value = "markdown", ignore_case = true)]
    pub format: Format,
    /// Give the measures of the sets scaled to diameter 1
    #[arg(long)]
    pub unit_diameter: bool,
    #[command(flatten)]
    pub work: WorkLimit,
}

/// What `certify` takes after `--measure`.
#[derive(Clone, Copy)]
pub enum Measures {
    One(Quantity),
    All,
}

#[derive(Args)]
pub struct Source {
    /// A named set such as sierpinski or a family such as gasket:r=0.42 (`packcert list` has them all),
    /// a TOML or CSV file, a certificate, or FILE.ifs:NAME; - is standard input
    pub system: String,
    /// Override a parameter
    #[arg(long, value_name = "NAME=EXPR")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub struct Limits {
    /// Stop at about this time, with what has been reached
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Stop at about this much memory, with what has been reached
    #[arg(long, value_name = "MIB", default_value_t = 4096, value_parser = value_parser!(u32).range(1..))]
    pub memory_limit: u32,
}

#[derive(Args)]
pub struct Digits {
    /// Ask for (upper − lower) / lower ≤ 10^−N [default: 10, or for H or if the pieces touch or nearly, what a fixed
    /// amount of work gives]
    #[arg(long, value_name = "N", value_parser = digits)]
    pub digits: Option<u32>,
}

#[derive(Args)]
pub struct Measure {
    /// `packing` (P), `centred` (C, the centred Hausdorff measure), `spherical` (S) or `hausdorff` (H) [default: that of a
    /// certificate given as the system, or else packing]
    #[arg(long, value_name = "MEASURE", value_parser = quantity)]
    pub measure: Option<Quantity>,
}

impl Measure {
    pub fn quantity(&self, source: &crate::Source) -> Quantity {
        self.measure.or(source.quantity()).unwrap_or_default()
    }
}

#[derive(Args)]
pub struct Scale {
    /// Also prove bounds on the measure over |E|^s, which is that of the set scaled to diameter 1
    #[arg(long)]
    pub unit_diameter: bool,
}

#[derive(Args)]
pub struct Claim {
    /// A conjectured value, in the parameters and the dimension s, an inequality such as
    /// 'H <= 0.82', or a printed value such as
    /// 2.398046..., 2.4+-0.01 or 1.668(1)
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub claim: Option<String>,
}

#[derive(Args)]
pub struct WorkLimit {
    /// The most work that a certificate may demand
    #[arg(long, value_name = "UNITS", default_value_t = limits::WORK)]
    pub work_limit: u64,
}

#[derive(Args)]
pub struct Certify {
    #[command(flatten)]
    pub source: Source,
    /// `packing` (P), `centred` (C), `spherical` (S), `hausdorff` (H), or `all`, for which -o names a
    /// directory [default: that of a certificate given as the system, or else packing]
    #[arg(long, value_name = "MEASURE", value_parser = measures)]
    pub measure: Option<Measures>,
    #[command(flatten)]
    pub paper: Paper,
    #[command(flatten)]
    pub digits: Digits,
    #[command(flatten)]
    pub claim: Claim,
    #[command(flatten)]
    pub scale: Scale,
    /// Save the certificate here, and during a long run the best so far; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
    /// Prove bounds for every real value of a parameter, in parts that each have the digits [default: 2]
    #[arg(long = "for", value_name = "NAME=FROM..TO", conflicts_with = "unit_diameter")]
    pub ranges: Vec<String>,
    /// Close cells by splitting alone, without the contact rule and the margin rule
    #[arg(long)]
    pub no_contact: bool,
    /// Bound H by pairs and by unions of cylinders alone, so that `export` takes the certificate
    #[arg(long)]
    pub no_boxes: bool,
}

#[derive(Args)]
pub struct Verify {
    /// Certificates, and directories to search for them; - is standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub claim: Claim,
    #[command(flatten)]
    pub scale: Scale,
    #[command(flatten)]
    pub paper: Paper,
    /// Exit 0 only if the claim gets this verdict; without --claim, the claim that is saved
    #[arg(long, value_name = "VERDICT", ignore_case = true)]
    pub require: Option<Required>,
    /// Reject a certificate that does not cover every value of this range
    #[arg(long = "for", value_name = "NAME=FROM..TO")]
    pub ranges: Vec<String>,
    /// Reject a certificate that is not about this system
    #[arg(long)]
    pub system: Option<String>,
    /// Override a parameter of --system
    #[arg(long, value_name = "NAME=EXPR", requires = "system")]
    pub set: Vec<String>,
    /// Reject a certificate that is not about this measure: `packing`, `centred`, `spherical` or `hausdorff`
    #[arg(long, value_name = "MEASURE", value_parser = quantity)]
    pub measure: Option<Quantity>,
    /// Check with inari and MPFR alone. It is some ten times slower
    #[arg(long)]
    pub plain: bool,
    #[command(flatten)]
    pub work: WorkLimit,
    /// End the whole command at this time, and report the remaining files as unchecked
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

/// A verdict that `verify` can require. A proved claim also counts as consistent.
#[derive(Clone, Copy, ValueEnum)]
pub enum Required {
    Proved,
    Consistent,
    Refuted,
}

#[derive(Args)]
pub struct Export {
    /// A certificate for bounds on the packing measure; - is standard input
    pub certificate: PathBuf,
    /// Write a Coq file, which is the only kind
    #[arg(long, required = true)]
    pub coq: bool,
    /// Write it here; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub work: WorkLimit,
}

#[derive(Args)]
pub struct Gap {
    /// The gap that sets the window of radii [default: the gap itself, to float accuracy]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub gap: Option<String>,
    /// Use the paper's estimate of the gap, c_k − 2·r_max^k·diam E, at the last level k
    #[arg(long, conflicts_with = "gap")]
    pub paper_gap: bool,
}

#[derive(Args)]
pub struct Estimate {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub measure: Measure,
    /// The last level; level k is the point set A_k
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    pub levels: u32,
    #[command(flatten)]
    pub gap: Gap,
    /// List at most this many tied balls for each level
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u32).range(1..))]
    pub ties: u32,
    /// How to write the table
    #[arg(long, value_parser = table_format(), default_value = "text", ignore_case = true)]
    pub format: Format,
    /// Visit every pair of points, as published; this is slow
    #[arg(long)]
    pub literal: bool,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Plot {
    /// A system, as for certify, or a certificate
    #[arg(value_name = "SYSTEM|CERTIFICATE")]
    pub source: String,
    #[command(flatten)]
    pub measure: Measure,
    /// Override a parameter of a system
    #[arg(long, value_name = "NAME=EXPR")]
    pub set: Vec<String>,
    /// Write the picture here, as .svg, .pdf or .png; - is standard output, as SVG
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The width of a PNG [default: three pixels to each of the SVG's]
    #[arg(long, value_name = "PIXELS")]
    pub width: Option<u32>,
    /// Leave out the title, the legend and the caption
    #[arg(long)]
    pub bare: bool,
    /// Also give in the caption the measure of the set scaled to diameter 1
    #[arg(long, conflicts_with_all = ["attractor", "level"])]
    pub unit_diameter: bool,
    /// Draw the set alone, with a colour for each piece and no search
    #[arg(long, conflicts_with_all = ["level", "profile"])]
    pub attractor: bool,
    /// Draw the balls that the float algorithm selects at this level
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    pub level: Option<u32>,
    #[command(flatten)]
    pub gap: Gap,
    /// Draw h(x, d) against d at the centre of the ball
    #[arg(long, conflicts_with = "level")]
    pub profile: bool,
    /// For a system, the digits to find the ball to [default: 6, or 2 if the pieces touch or nearly]
    #[arg(long, value_name = "N", value_parser = digits)]
    pub digits: Option<u32>,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub work: WorkLimit,
}

#[derive(Args)]
pub struct Compare {
    /// A certificate, a formula, or a printed value such as 3.629288..., 3.6293+-1e-4 or 3.6293(1)
    #[arg(allow_negative_numbers = true)]
    pub a: String,
    /// Likewise
    #[arg(allow_negative_numbers = true)]
    pub b: String,
    #[command(flatten)]
    pub work: WorkLimit,
}

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub measure: Measure,
    /// The parameter and its values: NAME=FROM..TO with --steps, or a list NAME=A,B,C. Give it
    /// twice for a grid of two parameters
    #[arg(long, value_name = "NAME=VALUES", required = true)]
    pub vary: Vec<String>,
    /// Equal steps from FROM to TO, which give N + 1 points. For two ranges, give it once or twice
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    pub steps: Vec<u32>,
    #[command(flatten)]
    pub digits: Digits,
    #[command(flatten)]
    pub claim: Claim,
    /// Where the verdict changes, add points by halving until the two sides are at most 10^−N apart
    #[arg(long, value_name = "N", requires = "claim", conflicts_with = "shard")]
    pub narrow: Option<u32>,
    /// The directory for the certificates, the tables and the chart
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    #[command(flatten)]
    pub scale: Scale,
    /// Also write the chart here, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    pub chart: Option<PathBuf>,
    /// Leave the title, the legend and the caption out of that file
    #[arg(long, requires = "chart")]
    pub bare: bool,
    /// Do only the K-th of N shares of the points, for K from 1 to N
    #[arg(long, value_name = "K/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// How to print the table; the directory gets every format
    #[arg(long, value_parser = table_format(), default_value = "text", ignore_case = true)]
    pub format: Format,
    #[command(flatten, next_help_heading = "Limits (the time is for each point)")]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub measure: Measure,
    #[command(flatten)]
    pub claim: Claim,
    /// Prove it for every real value of a parameter, such as r=0..1/3 or 'r=(1/3, 0.49]'; give it twice
    /// for a box. With no claim, the formulas are found
    #[arg(long = "for", value_name = "NAME=FROM..TO", conflicts_with = "unit_diameter")]
    pub ranges: Vec<String>,
    #[command(flatten)]
    pub scale: Scale,
    #[command(flatten)]
    pub paper: Paper,
    /// Save the certificate here; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The digits of the bounds that are given where no exact value is proved [default: as for certify]
    #[arg(long, value_name = "N", value_parser = digits)]
    pub digits: Option<u32>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub source: Source,
    /// Propose the exact values that rounded decimals stand for, and list each change
    #[arg(long)]
    pub exact: bool,
    /// Write the TOML file here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

fn table_format() -> impl TypedValueParser<Value = Format> {
    let names = PossibleValuesParser::new(["text", "csv", "markdown", "latex"]);
    names.map(|name| match name.to_lowercase().as_str() {
        "csv" => Format::Csv,
        "markdown" => Format::Markdown,
        "latex" => Format::Latex,
        _ => Format::Text,
    })
}

fn digits(text: &str) -> Result<u32, String> {
    let digits = text.trim().parse().ok().filter(|digits| (1..=limits::DIGITS).contains(digits));
    digits
        .ok_or_else(|| format!("expected a whole number from 1 to the limit of {}", limits::DIGITS))
}

fn is_all(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("all")
}

fn measures(text: &str) -> Result<Measures, String> {
    if is_all(text) { Ok(Measures::All) } else { quantity(text).map(Measures::One) }
}

fn quantity(text: &str) -> Result<Quantity, String> {
    if is_all(text) {
        return Err("only `certify` takes all the measures at once".into());
    }
    text.trim().parse().map_err(|error: crate::Error| error.to_string())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let limit =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or_else(|| "expected a number of seconds, such as 30 or 0.5".into())
}

fn shard(text: &str) -> Result<(usize, usize), String> {
    let numbers =
        text.split_once('/').and_then(|(k, n)| k.trim().parse().ok().zip(n.trim().parse().ok()));
    numbers
        .filter(|(k, n)| (1..=*n).contains(k))
        .ok_or_else(|| "expected K/N with K from 1 to N, such as 3/8".into())
}
