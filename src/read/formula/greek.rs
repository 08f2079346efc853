//! Greek letters and subscripts in names. A certificate spells them in ASCII: λ₁ is `lambda_1`.

/// The small letters from α to ω, in the order of Unicode, which has two sigmas.
const NAMES: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// The name of a Greek letter. That of a capital begins with a capital.
pub fn name(letter: char) -> Option<String> {
    let variants = [('ϕ', 'φ'), ('ϑ', 'θ'), ('ϵ', 'ε'), ('ϱ', 'ρ'), ('µ', 'μ')];
    let letter = variants.iter().find(|(other, _)| *other == letter).map_or(letter, |pair| pair.1);
    let from = |first: char| NAMES.get((letter as usize).checked_sub(first as usize)?);
    let capital = from('Α').map(|name| name[..1].to_uppercase() + &name[1..]);
    // Π is a product sign, and not the number.
    from('α').map(|name| name.to_string()).or(capital).filter(|name| name != "Pi")
}

pub fn is_letter(c: char) -> bool {
    name(c).is_some()
}

/// The name of the letter that a LaTeX command such as `\lambda` or `\varphi` sets.
pub fn of_command(command: &str) -> Option<&str> {
    let name = command.strip_prefix("var").filter(|name| *name != "pi").unwrap_or(command);
    (name != "Pi" && NAMES.contains(&name.to_lowercase().as_str())).then_some(name)
}

/// The digit that a character such as `₁` lowers.
pub fn subscript(c: char) -> Option<char> {
    char::from_digit(u32::from(c).checked_sub('₀'.into())?, 10)
}

/// A name with its Greek letters and subscripts in ASCII.
pub fn spelt_out(text: &str) -> String {
    let (mut plain, mut is_lowered) = (String::new(), false);
    for c in text.chars() {
        match subscript(c) {
            Some(digit) if is_lowered => plain.push(digit),
            Some(digit) => plain.extend(['_', digit]),
            None => plain += &name(c).unwrap_or(c.into()),
        }
        is_lowered = subscript(c).is_some();
    }
    plain
}
