//! What a picture shows: the set, the copies of it around it, and balls.

use crate::arithmetic::{Domain, linear};
use crate::certificate::Proof;
use crate::check::ground::cylinder::Cylinder;
use crate::check::ground::frame::Frame;
use crate::check::ground::views::Views;
use crate::error::Result;
use crate::sketch::{Point, Rough, Sketch, length};
use crate::system::System;

pub struct Scene<'a> {
    pub sketch: &'a Sketch,
    /// The set itself, and then its neighbours.
    pub copies: Vec<Cylinder<Rough>>,
}

impl<'a> Scene<'a> {
    pub fn alone(sketch: &'a Sketch) -> Self {
        Self { sketch, copies: vec![sketch.cylinder(&[])] }
    }

    /// The view that the ball or the set of a checked proof lies in.
    pub fn of(sketch: &'a Sketch, system: &System, proof: &Proof) -> Result<Self> {
        let of_ball = proof.ball.as_ref().and_then(|ball| ball.view);
        let of_set = proof.set.as_ref().and_then(|set| set.view);
        let of_set = of_set.or(proof.sphere.as_ref().and_then(|sphere| sphere.view));
        let view = of_ball.or(of_set).or(proof.chords.as_ref().map(|chords| chords.view));
        let Some((views, view)) = proof.views.as_ref().zip(view) else {
            return Ok(Self::alone(sketch));
        };
        let frame = Frame::new(system, Domain::default(), proof.precision, &sketch.levels)?;
        let copies = Views::new(&frame, views)?.copies_in(view - 1);
        Ok(Self { sketch, copies: copies.iter().map(|copy| sketch.rough(copy)).collect() })
    }
}

/// A ball in the coordinates of the sketch.
pub struct Ball {
    pub centre: Point,
    pub radius: f64,
    pub contact: Point,
}

impl Ball {
    /// The ball, with a point of the set that is about as near its sphere as any.
    pub fn new(Scene { sketch, copies }: &Scene, centre: Point, radius: f64) -> Self {
        let at = Cylinder::point(centre.clone());
        let miss = |point: &Point| (length(&linear::sub(point, &centre)) - radius).abs();
        let (mut contact, mut beam) = (centre.clone(), copies.clone());
        for _ in 0..60 {
            let children = beam
                .iter()
                .flat_map(|parent| sketch.geometry.pieces.iter().map(|piece| parent.then(piece)));
            let scored = |child: Cylinder<Rough>| {
                let (near, far) = sketch.range(&at, &child);
                ((near - radius).max(radius - far).max(0.0), child)
            };
            let mut scored: Vec<_> = children.map(scored).collect();
            scored.sort_by(|a, b| a.0.total_cmp(&b.0));
            beam = scored.into_iter().take(16).map(|(_, child)| child).collect();
            let corners = beam.iter().flat_map(|part| {
                sketch.geometry.vertices.iter().map(|corner| part.map.apply(corner))
            });
            contact = corners
                .fold(contact, |best, next| if miss(&next) < miss(&best) { next } else { best });
        }
        Self { centre, radius, contact }
    }
}
