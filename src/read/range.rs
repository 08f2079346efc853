//! The range of a parameter as people write it: `1/4..sqrt(2)/4`, or `(1/3, 0.49]`.

use super::formula;
use crate::certificate::Extent;
use crate::error::{Result, refuse};

pub fn extent(text: &str) -> Result<Extent> {
    let text = text.trim();
    let inner = text.strip_prefix(['(', '[']).and_then(|x| x.strip_suffix([')', ']']));
    let (ends, are_open) = match (text.split_once(".."), inner.map(formula::split_list)) {
        (Some((_, to)), _) if to.starts_with('.') => {
            refuse!("three dots are ambiguous; write FROM..TO, as in 0.1..0.4")
        }
        (Some((from, to)), _) => ([from, to], [false; 2]),
        (None, Some(ends)) if ends.len() == 2 => {
            ([ends[0], ends[1]], [text.starts_with('('), text.ends_with(')')])
        }
        _ => refuse!("expected NAME=FROM..TO, as in r=0..1/3, or brackets, as in 'r=(1/3, 0.49]'"),
    };
    let end = |text| {
        let end = formula::read(text, &[])?;
        if end.has_extremes() || end.calls("atan") {
            refuse!("an end of a range cannot hold `max`, `min` or an arctangent");
        }
        let value = end.value(&Default::default())?;
        crate::arithmetic::Evaluator::new(256, None).enclose(&value).map(|_| end)
    };
    Ok(Extent { ends: [end(ends[0])?, end(ends[1])?], are_open })
}
