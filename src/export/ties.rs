//! The equations that a proof for H needs exactly: that ratios are equal, and that copies are one
//! map. Each number of the maps is proved equal to its normal form, and then `field` decides.

use super::polynomials::{Polynomials, cofactor};
use super::terms::{self, Writer};
use crate::arithmetic::{Algebraic, Field, Node, Number, Tower, linear::Matrix};
use crate::error::{Error, Result};
use crate::system::{Expression, MapDescription, Similitude, System};
use rug::{Integer, Rational};
use std::collections::BTreeSet;
use std::sync::Arc;

/// An angle is at most this multiple of the least one.
const MOST_MULTIPLE: u32 = 400;

/// A term that `field` cannot look into.
enum Atom {
    /// The cosine and the sine of an angle, which is this multiple of π.
    Angle(String, Rational),
    /// A square root, by its radicand.
    Root(String, Number),
    Parameter(String, Number),
}

/// The atoms of some expressions, each after those that it holds.
struct Atoms<'a> {
    system: &'a System,
    writer: &'a Writer<'a>,
    found: Vec<Atom>,
    seen: BTreeSet<String>,
}

impl Atoms<'_> {
    fn angle(&mut self, term: String, value: &Number) -> Option<()> {
        let turns = match value.node() {
            Node::PiTimes(q) => q.clone(),
            Node::Rational(q) if *q == 0 => q.clone(),
            _ => return None,
        };
        if self.seen.insert(format!("cos {term}")) {
            self.found.push(Atom::Angle(term, turns));
        }
        Some(())
    }

    fn expression(&mut self, x: &Expression) -> Option<()> {
        let value = |x| self.system.value_of(x).ok();
        match x {
            Expression::Literal(_) => {}
            Expression::Pi => return None,
            Expression::Negative(x) => self.expression(x)?,
            Expression::Binary('^', base, exponent) => {
                value(exponent)?.as_rational().filter(|k| k.is_integer())?;
                self.expression(base)?;
            }
            Expression::Binary(_, a, b) => self.expression(a).and(self.expression(b))?,
            Expression::Name(given) => {
                let given = self.writer.resolved(given);
                if self.seen.insert(given.clone()) {
                    self.expression(self.system.description.parameters.get(&given)?)?;
                    self.found.push(Atom::Parameter(terms::name(&given), value(x)?));
                }
            }
            Expression::Call(function, inner) => {
                match (function.as_str(), self.writer.atom(inner).ok()?) {
                    ("sin" | "cos" | "tan", term) => self.angle(term, &value(inner)?)?,
                    ("sqrt", term) if self.seen.insert(format!("sqrt {term}")) => {
                        self.expression(inner)?;
                        self.found.push(Atom::Root(term, value(x)?));
                    }
                    ("sqrt", _) => {}
                    _ => return None,
                }
            }
        }
        Some(())
    }

    fn map(&mut self, map: &MapDescription) -> Option<()> {
        let value = |x| self.system.value_of(x).ok();
        let angle = match (&map.degrees, &map.radians) {
            _ if self.system.space() == 1 => Number::pi_times(i32::from(terms::is_odd(map))),
            _ if !map.mirrors.is_empty() => return None,
            (Some(degrees), _) => value(degrees)?.mul(&Number::pi_times((1, 180))),
            (_, Some(radians)) => value(radians)?,
            _ => Number::zero(),
        };
        self.angle(self.writer.angle(map).ok()?, &angle)?;
        map.shift.iter().chain(&map.fixed_point).flatten().try_for_each(|x| self.expression(x))
    }
}

/// The lemmas so far.
struct Script<'a> {
    tower: Tower<'a>,
    polynomials: Polynomials,
    text: String,
    /// The tactic that unfolds all parameters.
    unfold: String,
    facts: usize,
    /// The least angle is π over this even number.
    steps: u32,
}

impl Script<'_> {
    /// The tactic that shows an inequality.
    fn interval(&self) -> String {
        let names = String::from_iter((1..=self.polynomials.height()).map(|k| format!(" t{k}")));
        format!("cbv delta [maps{names}]; {}; Tactics.by_interval", self.unfold)
    }

    /// The tactic that shows an equation between normal forms.
    fn field(&self) -> String {
        let names = Vec::from_iter((1..=self.polynomials.height()).map(|k| format!("equation{k}")));
        let names =
            if names.is_empty() { String::new() } else { format!(" [{}]", names.join(" ")) };
        format!("field{names}; {}", self.interval())
    }

    /// The tactic that shows an equation between terms whose atoms have their facts.
    fn algebra(&self) -> String {
        let facts = String::from_iter((0..self.facts).rev().map(|k| format!("rewrite ?fact{k}; ")));
        format!("unfold tan; {facts}{}", self.field())
    }

    fn fact(&mut self, term: &str, form: &Algebraic, proof: &str) -> Option<()> {
        let (number, form) = (self.facts, self.polynomials.term(form)?);
        self.text += &format!("Lemma fact{number} : {term} = {form}.\nProof. {proof}. Qed.\n");
        self.facts += 1;
        Some(())
    }

    /// Defines the next t from its θ, which has this term and this normal form.
    fn adjoin(
        &mut self,
        term: &str,
        theta: &Algebraic,
        proof: impl Fn(&[Algebraic]) -> String,
    ) -> Option<()> {
        let Algebraic::Polynomial(extension, _) = theta else { return None };
        let (scale, power) = self.polynomials.adjoin(&extension.power)?;
        let (k, degree, proof) = (extension.height, extension.power.len(), proof(&extension.power));
        let term = if scale == 1 { term.into() } else { format!("{scale} * {term}") };
        self.text += &format!(
            "Definition t{k} : R := {term}.\nLemma equation{k} : t{k} ^ {degree} = {power}.\nProof. {proof}. Qed.\n"
        );
        Some(())
    }

    fn least_cosine(&mut self) -> Option<()> {
        let (steps, half) = (self.steps, self.steps / 2);
        let theta = self.tower.normal_form(&Number::pi_times((1, steps)).cos().double())?;
        self.adjoin(&format!("2 * cos (PI / {steps})"), &theta, |power| {
            format!(
                "apply (Ties.cosine_equation {half} (PI / {steps}) {}); unfold t1;\n  \
                 [simpl Z.of_nat; field|Tactics.expand_cosine; ring|Tactics.by_interval]",
                cofactor(half, power)
            )
        })
    }

    fn angle(&mut self, term: &str, turns: &Rational) -> Option<()> {
        let (steps, unfold) = (self.steps, self.unfold.clone());
        let complement = Rational::from((1, 2)) - turns;
        for (function, first, turns) in
            [("cos", "", turns), ("sin", "rewrite <- cos_shift; ", &complement)]
        {
            let k =
                (turns.clone().abs() * steps).numer().to_u32().filter(|&k| k <= MOST_MULTIPLE)?;
            let sign = if *turns < 0 { "right" } else { "left" };
            let least = if steps == 2 {
                "rewrite ?cos_PI2".into()
            } else {
                format!("change (2 * cos (PI / {steps})) with t1")
            };
            let proof = format!(
                "{first}rewrite (Ties.cosine_multiple {k} (PI / {steps})) by ({sign}; {unfold}; simpl Z.of_nat; field || Lra.lra);\n  \
                 Tactics.expand_cosine; {least}; {}",
                self.field()
            );
            let form = self.tower.normal_form(&Number::pi_times(turns.clone()).cos())?;
            self.fact(&format!("{function} {term}"), &form, &proof)?;
        }
        Some(())
    }

    fn root(&mut self, radicand: &str, value: &Number) -> Option<()> {
        let (form, term) = (self.tower.normal_form(value)?, format!("sqrt {radicand}"));
        let (k, algebra, interval) = (form.height(), self.algebra(), self.interval());
        let is_positive = format!("(apply Rlt_le; {interval}) || (apply Req_le; {algebra})");
        if k <= self.polynomials.height() {
            let proof = format!("apply sqrt_lem_1; [{is_positive}..|{algebra}]");
            return self.fact(&term, &form, &proof);
        }
        let proof = format!(
            "unfold t{k}; rewrite ?(Rpow_mult_distr _ ({term})), pow2_sqrt by ({is_positive}); {algebra}"
        );
        self.adjoin(&term, &form, |_| proof.clone())?;
        self.fact(&term, &form, &format!("unfold t{k}; field"))
    }

    /// A map and its inverse, as the term of a `Ties.form`.
    fn form(&mut self, map: &Similitude<Number>) -> Option<String> {
        let mut forms = |numbers: &[Number]| -> Option<Vec<Algebraic>> {
            numbers.iter().map(|x| self.tower.normal_form(x)).collect()
        };
        let (entries, space) = (forms(map.orthogonal().entries())?, map.shift.len());
        let mut shift = forms(&map.shift)?;
        shift.resize(2, Algebraic::zero());
        // A reflection of the line is a half turn of the plane.
        let entry = |i: usize, j: usize| match space {
            1 if i != j => Algebraic::zero(),
            1 => entries[0].clone(),
            _ => entries[2 * i + j].clone(),
        };
        let ratio = forms(std::slice::from_ref(&map.ratio))?.pop()?;
        let map = Similitude {
            ratio,
            turn: Some(Arc::new(Matrix::from_fn(2, entry))),
            shift: shift.into(),
        };
        let [back, forth] = [map.inverse(), map].map(|map| {
            let linear = map.linear();
            let numbers = (0..2).flat_map(|i| [linear.at(i, 0), linear.at(i, 1), &map.shift[i]]);
            Some(numbers.map(|x| self.polynomials.term(x)).collect::<Option<Vec<_>>>()?.join(" "))
        });
        Some(format!("\n  (Ties.Affine {},\n   Ties.Affine {})", forth?, back?))
    }
}

/// The definition of the tactic `algebra`, and the proof of the ties if there are any.
fn algebra(system: &System, writer: &Writer, has_ties: bool) -> Option<(String, Option<String>)> {
    let mut atoms = Atoms { system, writer, found: Vec::new(), seen: BTreeSet::new() };
    for map in &system.description.maps {
        atoms.expression(&map.ratio)?;
        if has_ties {
            atoms.map(map)?;
        }
    }
    let steps = atoms.found.iter().fold(Integer::from(2), |steps, atom| match atom {
        Atom::Angle(_, turns) => steps.lcm(turns.denom()),
        _ => steps,
    });
    let steps = steps.to_u32()?;
    let names = String::from_iter(writer.parameters().ok()?.iter().map(|x| format!(" {}", x.0)));
    let mut script = Script {
        tower: Tower::new(&[&Number::pi_times((1, steps)).cos()], &writer.domain)?,
        polynomials: Polynomials::default(),
        text: String::new(),
        unfold: format!("cbv delta [maps{names}]"),
        facts: 0,
        steps,
    };
    if steps > 2 {
        script.least_cosine()?;
    }
    for atom in &atoms.found {
        match atom {
            Atom::Angle(term, turns) => script.angle(term, turns)?,
            Atom::Root(radicand, value) => script.root(radicand, value)?,
            Atom::Parameter(name, value) => {
                let (form, algebra) = (script.tower.normal_form(value)?, script.algebra());
                script.fact(name, &form, &format!("unfold {name}; {algebra}"))?;
            }
        }
    }
    let mut ties = None;
    if has_ties {
        let forms = system.maps.iter().map(|map| script.form(&map.similitude()));
        let forms = forms.collect::<Option<Vec<_>>>()?.join(";");
        ties = Some(format!(
            "apply (Ties.tied_by_forms [{forms}]);\n    \
             [unfold maps; Tactics.compare_forms algebra|Tactics.compare_copies ltac:(idtac; {})]",
            script.field()
        ));
    }
    Some((format!("{}Ltac algebra := {}.\n\n", script.text, script.algebra()), ties))
}

/// The lemma `exact`, and those that it needs.
pub fn lemma(
    checker: &str,
    system: &System,
    writer: &Writer,
    has_ties: bool,
    translates: bool,
) -> Result<String> {
    let maps = &system.description.maps;
    let ratios = maps.iter().map(|map| writer.atom(&map.ratio)).collect::<Result<BTreeSet<_>>>()?;
    let (script, ties) = if has_ties || translates && ratios.len() > 1 {
        algebra(system, writer, has_ties).ok_or_else(|| {
            Error::input(
                "Coq's checker does not cover the ties of these maps: where pieces touch, or equal ratios are \
                 written differently, it needs rationals, a few square roots, angles such as pi/5, and no `mirrors`",
            )
        })?
    } else {
        ("Ltac algebra := fail.\n".into(), None)
    };
    let ratios =
        if translates { "unfold maps; Tactics.compare_ratios algebra" } else { "discriminate" };
    let ties = ties.unwrap_or_else(|| "intros _; apply Forall_nil".into());
    Ok(format!(
        "{script}Lemma exact : Setting.is_exact ({checker}.base hints) maps.
Proof.
  apply conj; cbv [hints {checker}.base Setting.translates Setting.ties].
  - {ratios}.
  - {ties}.
Qed."
    ))
}
