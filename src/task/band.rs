//! The picture of a certificate for a range.

use crate::arithmetic::{Big, Domain, Field, Number, Region};
use crate::check::{Proved, proof::Finding};
use crate::draw::band::{self, Step};
use crate::draw::figure::Figure;
use crate::error::{Result, refuse};
use crate::report::theorem::Judged;

/// An exact value is drawn in about this many steps, and so is the curve of a claim.
const STEPS: usize = 800;

/// The title is for a system with no label.
pub fn draw(proved: &Proved, title: &str) -> Result<Figure> {
    let (contents, system) = (&proved.certificate().0, proved.system());
    let [name] = contents.variables()[..] else {
        refuse!("a certificate for two parameters is not drawn; choose their values with --set");
    };
    let enclose = |x: &Number, region: Option<Region>| {
        Domain { span: region, ..Domain::default() }.enclose(x)
    };
    let saved =
        contents.claim.as_ref().map(|claim| system.value_of(&claim.expression)).transpose()?;
    let (mut steps, mut curve) = (Vec::new(), Vec::new());
    let length = |region: &Region| {
        let [from, to] = &region.ranges[0];
        enclose(&to.value.sub(&from.value), None).map_or(0.0, |x| x.approximate())
    };
    let whole: f64 = proved.findings().iter().flat_map(|x| &x.span).map(length).sum();
    for Finding { span, lower, upper, exact, .. } in proved.findings() {
        let Some(region) = span else { continue };
        let count = ((STEPS as f64 * length(region) / whole).ceil() as usize).clamp(1, STEPS);
        let [from, to] = region.ranges[0].each_ref().map(|end| &end.value);
        let at = |k: usize| to.sub(from).mul(&Number::rational((k, count))).add(from);
        let stated = lower.enclose(64).hull(&upper.enclose(64));
        for k in 0..count {
            let [_, rest] = region.cut(0, &at(k));
            let [short, _] = rest.cut(0, &at(k + 1));
            let value: Big =
                exact.as_ref().and_then(|x| enclose(x, Some(short))).unwrap_or(stated.clone());
            let [from, to] =
                [k, k + 1].map(|k| enclose(&at(k), None).map_or(f64::NAN, |x| x.approximate()));
            let (lower, upper) = (value.lo().max_ref(stated.lo()), value.hi().min_ref(stated.hi()));
            let [lower, upper] = [
                rug::Float::with_val(64, lower).to_f64(),
                rug::Float::with_val(64, upper).to_f64(),
            ];
            steps.push(Step { from, to, lower, upper });
            let claimed = saved.as_ref().and_then(|x| enclose(x, Some(region.at([at(k + 1)]))));
            curve.extend(claimed.map(|x| (to, x.approximate())));
        }
    }
    let (claim, title) =
        (Judged::saved(proved), system.description.name.as_deref().unwrap_or(title));
    let claim = claim.as_ref().map(|claim| (claim.expression.as_str(), curve));
    Ok(band::draw(&steps, (proved.quantity(), title), name, claim))
}
