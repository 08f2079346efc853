//! Refining on demand, and the stages of a search.

use super::*;
use crate::certificate::Step;

/// One search without contact rules, within this much work.
fn found(system: &System, digits: u32, refining: Refining, work: Option<u64>) -> Found {
    let plan = Plan::new(system, Direction::of(Quantity::Packing), &Default::default()).unwrap();
    let budget = Budget::new(Allowance { work, ..Allowance::default() });
    let attempt = Attempt { digits, number: 0, gap_share: GAP_SHARE, refining, patience: None };
    let options = Options { contacts: false, ..Options::default() };
    let pace = &mut Pace::new(Instant::now(), None);
    bounds::find((system, &plan), Domain { span: None, budget }, &options, attempt, pace).unwrap()
}

fn demands(proved: &Proved) -> bool {
    let mut steps = proved.certificate().0.proof.iter().flat_map(|proof| &proof.cover);
    steps.any(|step| matches!(step, Step::Demand { .. }))
}

#[test]
fn bounds_on_demand_overlap_those_of_even_refining() {
    let named = ["gasket:r=0.36", "corners:r=0.3", "vicsek"].map(|x| (samples::system(x), 3));
    for (system, digits) in systems(16, 12).map(|system| (system, 10)).chain(named) {
        let Found { lower, upper, proof, .. } = found(&system, digits, Refining::OnDemand, None);
        let stated = lower.enclose(128).hull(&upper.enclose(128));
        let proved = seal(contents(&system, Quantity::Packing, (lower, upper), Some(proof)));
        let proved = proved.unwrap();
        assert!(demands(&proved) && is_within(&proved, digits), "{:?}", system.description);
        assert_overlap(&stated, &measure(&system, digits + 2), &system);
    }
}

#[test]
fn a_tangent_edge_is_refined_on_demand() {
    let system = samples::system("corners:r=0.26");
    let made = |digits| {
        certify(&system, &Options { contacts: false, ..Options::default().digits(digits) }).unwrap()
    };
    let (few, many) = (made(8), made(30));
    assert!(!demands(&few.proved) && few.proved.certificate().0.format == 1);
    assert!(demands(&many.proved) && many.proved.certificate().0.format == 2);
    let value = system.value_of(&formula("(2*(1-r)/r)^s".into())).unwrap();
    let value = Evaluator::new(512, None).enclose(&value).unwrap();
    assert_overlap(&enclosure(&many, 30), &value, &system);
}

#[test]
fn a_stage_that_is_cut_short_does_not_replace_a_better_one() {
    let system = samples::system("gasket:r=0.42");
    let whole = || found(&system, 5, Refining::Evenly, None);
    let short = || found(&system, 12, Refining::Evenly, Some(10));
    let kept = short().or_better(Some(whole()));
    assert!(short().digits < 2.0 && kept.digits >= 5.0 && kept.stopped.is_some());
    let kept = whole().or_better(Some(short()));
    assert!(kept.digits >= 5.0 && kept.stopped.is_none());
}
