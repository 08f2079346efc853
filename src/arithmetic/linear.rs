//! Vectors and square matrices over intervals or exact numbers.

use super::Field;
use smallvec::SmallVec;

pub type Vector<T> = SmallVec<[T; 3]>;

pub fn zeros<T: Field>(n: usize) -> Vector<T> {
    (0..n).map(|_| T::zero()).collect()
}

/// The vector with coordinates f(a_k, b_k).
#[inline(always)]
pub fn combine<T>(a: &[T], b: &[T], f: impl Fn(&T, &T) -> T) -> Vector<T> {
    let mut result = Vector::new();
    for (a, b) in a.iter().zip(b) {
        result.push(f(a, b));
    }
    result
}

#[inline]
pub fn add<T: Field>(a: &[T], b: &[T]) -> Vector<T> {
    combine(a, b, T::add)
}

#[inline]
pub fn sub<T: Field>(a: &[T], b: &[T]) -> Vector<T> {
    combine(a, b, T::sub)
}

#[inline]
pub fn scale<T: Field>(factor: &T, a: &[T]) -> Vector<T> {
    combine(a, a, |a, _| factor.mul(a))
}

#[inline]
pub fn sum<T: Field>(terms: impl IntoIterator<Item = T>) -> T {
    terms.into_iter().reduce(|total, term| total.add(&term)).unwrap_or_else(T::zero)
}

#[inline]
pub fn dot<T: Field>(a: &[T], b: &[T]) -> T {
    match (a, b) {
        ([x, a @ ..], [y, b @ ..]) => dot_plus(a, b, x.mul(y)),
        _ => T::zero(),
    }
}

/// a·b + term.
#[inline]
pub fn dot_plus<T: Field>(a: &[T], b: &[T], term: T) -> T {
    a.iter().zip(b).fold(term, |total, (a, b)| a.mul_add(b, &total))
}

pub fn distance_squared<T: Field>(a: &[T], b: &[T]) -> T {
    sum(a.iter().zip(b).map(|(a, b)| a.sub(b).square()))
}

/// A square matrix, stored row by row.
#[derive(Clone, Debug)]
pub struct Matrix<T> {
    size: usize,
    entries: Vec<T>,
}

impl<T: Field> Matrix<T> {
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        Self { size, entries: (0..size * size).map(|k| entry(k / size, k % size)).collect() }
    }

    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, |i, j| T::integer((i == j).into()))
    }

    pub fn at(&self, row: usize, column: usize) -> &T {
        &self.entries[row * self.size + column]
    }

    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix { size: self.size, entries: self.entries.iter().map(convert).collect() }
    }

    pub fn apply(&self, v: &[T]) -> Vector<T> {
        self.entries.chunks(self.size).map(|row| dot(row, v)).collect()
    }

    /// The transpose, applied to `v`.
    pub fn apply_transposed(&self, v: &[T]) -> Vector<T> {
        let column = |j| sum(v.iter().enumerate().map(|(i, v)| self.at(i, j).mul(v)));
        (0..self.size).map(column).collect()
    }

    pub fn times(&self, other: &Self) -> Self {
        let entry = |i, j| sum((0..self.size).map(|k| self.at(i, k).mul(other.at(k, j))));
        Self::from_fn(self.size, entry)
    }

    /// The solution of M·x = b, by elimination without pivoting. That needs no decisions, and
    /// meets no zero pivot when x·Mx > 0 for all x ≠ 0, as for every matrix that is solved here.
    pub fn solve(&self, b: &[T]) -> Vector<T> {
        let mut rows: Vec<Vector<T>> = self
            .entries
            .chunks(self.size.max(1))
            .map(|row| row.iter().cloned().collect())
            .collect();
        let mut x: Vector<T> = b.iter().cloned().collect();
        for k in 0..self.size {
            for i in (0..self.size).filter(|&i| i != k) {
                let factor = rows[i][k].div(&rows[k][k]);
                rows[i] = sub(&rows[i], &scale(&factor, &rows[k]));
                x[i] = x[i].sub(&factor.mul(&x[k]));
            }
        }
        (0..self.size).map(|k| x[k].div(&rows[k][k])).collect()
    }
}
