(** * Proving by algebra that two copies are one map

    An exported file gives each map and its inverse by polynomials in a few algebraic numbers. The
    first of those is 2·cos(π/n), whose polynomials come from Chebyshev's recurrence. *)

From Packcert Require Export Similitudes.

Inductive affine := Affine (xx xy x0 yx yy y0 : R).

Definition act (a : affine) (p : point) : point :=
  let (xx, xy, x0, yx, yy, y0) := a in let (x, y) := p in (xx * x + xy * y + x0, yx * x + yy * y + y0).

(** A map and its inverse. *)
Definition form : Type := affine * affine.

Definition stands_for (a : form) (f : similitude) : Prop :=
  forall x y, act (fst a) (x, y) = apply f (x, y) /\ act (snd a) (act (fst a) (x, y)) = (x, y).

Definition move (forms : list form) (c : copy) (p : point) : point :=
  let letter k := nth k forms (Affine 1 0 0 0 1 0, Affine 1 0 0 0 1 0) in
  fold_right (fun k => act (snd (letter k))) (fold_left (fun p k => act (fst (letter k)) p) (snd c) p) (fst c).

Lemma move_correct forms maps c p : (forall f, In f maps -> contracts f) ->
  Forall2 stands_for forms maps -> move forms c p = apply (copy_map maps c) p.
Proof.
  intros shrinking related; unfold move; set (unit := (Affine 1 0 0 0 1 0, _)).
  assert (forall k q, act (fst (nth k forms unit)) q = apply (nth k maps identity) q /\
    act (snd (nth k forms unit)) (apply (nth k maps identity) q) = q) as letter.
  { clear shrinking; induction related as [|a f ? ? own]; intros [|k] [x y]; cbn [nth]; auto.
    1, 2: rewrite apply_identity; simpl; split; f_equal; ring.
    destruct (own x y) as [<- ?]; auto. }
  replace (fold_left _ (snd c) p) with (apply (word_map maps (fst c)) (apply (copy_map maps c) p)).
  - generalize (apply (copy_map maps c) p); induction (fst c) as [|k u IH]; intros q; cbn [word_map fold_right].
    + apply apply_identity.
    + rewrite apply_compose, IH; apply letter.
  - unfold copy_map; rewrite apply_compose, apply_inverse, apply_undo by now apply word_ratio.
    revert p; induction (snd c) as [|k v IH]; intros p; cbn [word_map fold_left]; [apply apply_identity|].
    now rewrite apply_compose, IH, (proj1 (letter k p)).
Qed.

Definition are_tied (maps : list similitude) (ties : list (copy * copy)) : Prop :=
  (forall f, In f maps -> contracts f) ->
  Forall (fun tie => same (copy_map maps (fst tie)) (copy_map maps (snd tie))) ties.

Lemma tied_by_forms forms maps ties : Forall2 stands_for forms maps ->
  Forall (fun tie => forall x y, move forms (fst tie) (x, y) = move forms (snd tie) (x, y)) ties ->
  are_tied maps ties.
Proof.
  intros ? H' ?; revert H'; apply Forall_impl; intros tie equal [x y]; now rewrite <- !(move_correct forms).
Qed.

(** ** Cosines *)

Definition horner (l : list Z) (x : R) : R := fold_right (fun c rest => IZR c + x * rest) 0 l.

Fixpoint difference (l m : list Z) : list Z :=
  match l, m with
  | a :: l, b :: m => (a - b)%Z :: difference l m
  | _, [] => l
  | [], _ => map Z.opp m
  end.

Lemma horner_difference x l : forall m, horner (difference l m) x = horner l x - horner m x.
Proof.
  induction l as [|a l IH]; intros m.
  - replace (difference [] m) with (map Z.opp m) by now destruct m.
    induction m as [|b m IH]; simpl in *; rewrite ?IH, ?opp_IZR; ring.
  - destruct m; simpl; rewrite ?IH, ?minus_IZR; ring.
Qed.

(** The polynomials that take 2·cos(x) to 2·cos(k·x) and to 2·cos((k + 1)·x). *)
Fixpoint chebyshev (k : nat) : list Z * list Z :=
  match k with
  | O => ([2], [0; 1])%Z
  | S k => let (p, q) := chebyshev k in (q, difference (0%Z :: q) p)
  end.

Lemma cosine_multiple (k : nat) x a : a = IZR (Z.of_nat k) * x \/ a = - (IZR (Z.of_nat k) * x) ->
  cos a = horner (fst (chebyshev k)) (2 * cos x) / 2.
Proof.
  rewrite <- INR_IZR_INZ; enough (horner (fst (chebyshev k)) (2 * cos x) = 2 * cos (INR k * x) /\
    horner (snd (chebyshev k)) (2 * cos x) = 2 * cos (INR k * x + x)) as [-> _].
  { intros [->| ->]; rewrite ?cos_neg; lra. }
  induction k; [simpl; rewrite Rmult_0_l, !Rplus_0_l, cos_0; split; ring|].
  cbn [chebyshev]; destruct (chebyshev k) as [p q], IHk as [Hp Hq]; cbn [fst snd] in *.
  rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l; split; [easy|].
  rewrite horner_difference; simpl; rewrite Hp, Hq, (cos_plus (_ + x) x).
  replace (cos (INR k * x)) with (cos (INR k * x + x - x)) by (f_equal; ring); rewrite cos_minus; ring.
Qed.

(** The equation of 2·cos(x) is a factor of the polynomial that gives the cosine of a right angle. *)
Lemma cosine_equation (k : nat) x cofactor left right : PI / 2 = IZR (Z.of_nat k) * x ->
  cofactor * (left - right) = horner (fst (chebyshev k)) (2 * cos x) -> cofactor <> 0 -> left = right.
Proof.
  intros angle factors ?; pose proof (cosine_multiple k x _ (or_introl angle)) as root.
  rewrite cos_PI2 in root; destruct (Rmult_integral cofactor (left - right)); lra.
Qed.
