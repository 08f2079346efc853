//! Uses packcert as a library: `cargo run --release --example library`.

use packcert::{Certificate, Error, Options, System, Verdict, certify, verify};

fn main() -> Result<(), Error> {
    for ratio in ["1/4", "1/3", "0.365", "0.42"] {
        let system: System = format!("gasket:r={ratio}").parse()?;
        let made = certify(&system, &Options::default().digits(10))?;

        // The JSON is all that a reader needs to prove the bounds again.
        let json = made.proved().certificate().to_json();
        let proved = verify(&Certificate::from_json(&json)?)?;

        let verdict = match proved.judge("(2*(1-r)/r)^s")? {
            Verdict::Refuted { difference, .. } => format!("is off by at least {difference}"),
            Verdict::Consistent { digits, .. } => format!("agrees to {digits} digits"),
            other => format!("is {other:?}"),
        };
        println!("r = {ratio}: {} ≤ P ≤ {}; the formula {verdict}", proved.lower(), proved.upper());
    }
    Ok(())
}
