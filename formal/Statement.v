(** * What packcert's theorems say

    This file is all that a reader of an exported theorem must read. The packing measure is defined
    as by Llorente and Morán. A set on the line is taken as a set in the plane: balls about its
    points are disjoint exactly when their intervals are, and a cover can be cut down to the line.

    [Rbar] is the reals with ±∞, [Lub_Rbar] and [Glb_Rbar] are the supremum and the infimum of a
    set of reals, and [Rbar_lub] is the supremum of a set in [Rbar]. They are from Coquelicot. From
    Coq's own library, [infinite_sum] says that a series has a sum, and [Rpower x s] is
    exp (s · ln x). *)

From Coq Require Export Reals List.
From Coquelicot Require Export Rbar Lub.
Export ListNotations.
Open Scope R_scope.

Definition sum {A} (term : A -> R) (l : list A) : R := fold_right (fun a t => term a + t) 0 l.

(** ** The plane *)

Definition point : Type := R * R.
Definition set : Type := point -> Prop.

Definition distance (p q : point) : R := sqrt ((fst p - fst q) ^ 2 + (snd p - snd q) ^ 2).

Definition closed (A : set) : Prop :=
  forall p, ~ A p -> exists d, 0 < d /\ forall q, distance p q < d -> ~ A q.

Definition bounded (A : set) : Prop := exists d, forall p, A p -> distance (0, 0) p <= d.

(** ** Similitudes

    A map reflects in the first axis if it is [mirrored], turns anticlockwise by its angle in
    radians, shrinks by its ratio, and adds its shift. *)

Record similitude := with_shift { ratio : R; angle : R; mirrored : bool; shift : point }.

Definition linear (r a : R) (m : bool) (p : point) : point :=
  let y := if m then - snd p else snd p in
  (r * (cos a * fst p - sin a * y), r * (sin a * fst p + cos a * y)).

Definition apply (f : similitude) (p : point) : point :=
  let q := linear (ratio f) (angle f) (mirrored f) p in
  (fst q + fst (shift f), snd q + snd (shift f)).

(** The map that leaves [p] where it is. *)
Definition with_fixed_point (r a : R) (m : bool) (p : point) : similitude :=
  with_shift r a m (fst p - fst (linear r a m p), snd p - snd (linear r a m p)).

(** ** The attractor and its dimension *)

Definition is_attractor (maps : list similitude) (E : set) : Prop :=
  (exists p, E p) /\ closed E /\ bounded E /\
  forall p, E p <-> exists f q, In f maps /\ E q /\ p = apply f q.

Definition is_dimension (maps : list similitude) (s : R) : Prop :=
  sum (fun f => Rpower (ratio f) s) maps = 1.

(** ** The packing measure *)

Record ball := Ball { centre : point; radius : R }.

Definition inside (b : ball) : set := fun p => distance (centre b) p <= radius b.
Definition disjoint (a b : ball) : Prop := forall p, inside a p -> inside b p -> False.

(** Disjoint balls with centres in [A], and diameters of at most [delta]. The supremum below is the
    same for finite packings as for countable ones. *)
Definition is_packing (delta : R) (A : set) (balls : list ball) : Prop :=
  Forall (fun b => A (centre b) /\ 0 < 2 * radius b <= delta) balls /\
  ForallOrdPairs disjoint balls.

Definition value (s : R) (balls : list ball) : R := sum (fun b => Rpower (2 * radius b) s) balls.

Definition packing_at_scale (s delta : R) (A : set) : Rbar :=
  Lub_Rbar (fun v => exists balls, is_packing delta A balls /\ v = value s balls).

(** The limit as [delta] falls to 0, which is the infimum. *)
Definition premeasure (s : R) (A : set) : Rbar :=
  Glb_Rbar (fun v => exists delta, 0 < delta /\ packing_at_scale s delta A = Finite v).

(** The infimum of the sums of the premeasures, over all countable covers. *)
Definition packing_measure (s : R) (A : set) : Rbar :=
  Glb_Rbar (fun total => exists (parts : nat -> set) (terms : nat -> R),
    (forall p, A p -> exists k, parts k p) /\
    (forall k, premeasure s (parts k) = Finite (terms k)) /\
    infinite_sum terms total).

(** ** The Hausdorff measure *)

Definition diameter_at_most (d : R) (A : set) : Prop := forall p q, A p -> A q -> distance p q <= d.

(** The infimum of Σ d_k^s, over all countable covers by sets of diameters at most d_k ≤ [delta].
    Each d_k is positive, since [Rpower 0 s] is 1. That does not change the infimum if s > 0. *)
Definition hausdorff_at_scale (s delta : R) (A : set) : Rbar :=
  Glb_Rbar (fun total => exists (parts : nat -> set) (d : nat -> R),
    (forall p, A p -> exists k, parts k p) /\
    (forall k, 0 < d k <= delta /\ diameter_at_most (d k) (parts k)) /\
    infinite_sum (fun k => Rpower (d k) s) total).

(** The limit as [delta] falls to 0, which is the supremum. There is no normalising constant. *)
Definition hausdorff_measure (s : R) (A : set) : Rbar :=
  Rbar_lub (fun v => exists delta, 0 < delta /\ v = hausdorff_at_scale s delta A).

(** ** The form of a theorem

    The maps have an attractor E and a dimension s. Its packing measure P, or its Hausdorff measure
    H, is a real number, and s and that number have the property. *)

Definition measure_satisfies (maps : list similitude) (property : R -> R -> Prop) : Prop :=
  (exists E, is_attractor maps E) /\ (exists s, is_dimension maps s) /\
  forall E s, is_attractor maps E -> is_dimension maps s ->
  exists P, packing_measure s E = Finite P /\ property s P.

Definition hausdorff_satisfies (maps : list similitude) (property : R -> R -> Prop) : Prop :=
  (exists E, is_attractor maps E) /\ (exists s, is_dimension maps s) /\
  forall E s, is_attractor maps E -> is_dimension maps s ->
  exists H, hausdorff_measure s E = Finite H /\ property s H.
