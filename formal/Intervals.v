(** * Interval arithmetic on primitive floats, from the Interval library *)

From Interval Require Import Xreal Interval.Interval Float_full Primitive_ops.
From Packcert Require Export Basics.

Module I := FloatIntervalFull PrimitiveFloat.

Definition interval := I.type.
Definition has (i : interval) (x : R) : Prop := contains (I.convert i) (Xreal x).

Definition bits := Eval compute in PrimitiveFloat.PtoP 53.

Definition whole := I.fromZ bits.
Definition add := I.add bits.
Definition sub := I.sub bits.
Definition mul := I.mul bits.
Definition div := I.div bits.
Definition square := I.sqr bits.
Definition root := I.sqrt bits.
Definition power (x y : interval) := I.exp bits (mul y (I.ln bits x)).

Definition zero := Eval vm_compute in whole 0.
Definition one := Eval vm_compute in whole 1.
Definition two := Eval vm_compute in whole 2.

(** Whether every member of [x] is below every member of [y]. *)
Definition less (x y : interval) : bool :=
  match I.sign_strict (sub y x) with Xgt => true | _ => false end.

Lemma has_anything i x : contains (I.convert i) Xnan -> has i x.
Proof. unfold has; now destruct I.convert. Qed.

Lemma has_whole n : has (whole n) (IZR n).
Proof. apply I.fromZ_correct. Qed.

Lemma has_zero : has zero 0. Proof. exact (has_whole 0). Qed.
Lemma has_one : has one 1. Proof. exact (has_whole 1). Qed.
Lemma has_two : has two 2. Proof. exact (has_whole 2). Qed.

Section Operations.
Variables (i j : interval) (x y : R).
Hypotheses (Hx : has i x) (Hy : has j y).

Lemma has_add : has (add i j) (x + y). Proof. exact (I.add_correct _ _ _ _ _ Hx Hy). Qed.
Lemma has_sub : has (sub i j) (x - y). Proof. exact (I.sub_correct _ _ _ _ _ Hx Hy). Qed.
Lemma has_mul : has (mul i j) (x * y). Proof. exact (I.mul_correct _ _ _ _ _ Hx Hy). Qed.
Lemma has_neg : has (I.neg i) (- x). Proof. exact (I.neg_correct _ _ Hx). Qed.
Lemma has_exp : has (I.exp bits i) (exp x). Proof. exact (I.exp_correct _ _ _ Hx). Qed.

Lemma has_square : has (square i) (x ^ 2).
Proof. rewrite <- Rsqr_pow2; exact (I.sqr_correct _ _ _ Hx). Qed.

Lemma has_root : has (root i) (sqrt x).
Proof. exact (I.sqrt_correct _ _ _ Hx). Qed.

Lemma has_div : has (div i j) (x / y).
Proof.
  pose proof (I.div_correct bits _ _ _ _ Hx Hy) as H; simpl in H; unfold Xdiv' in H.
  destruct is_zero; [now apply has_anything|exact H].
Qed.

Lemma has_ln : has (I.ln bits i) (ln x).
Proof.
  pose proof (I.ln_correct bits _ _ Hx) as H; simpl in H; unfold Xln' in H.
  destruct is_positive; [exact H|now apply has_anything].
Qed.

Lemma has_join : has (I.join i j) y.
Proof. apply I.join_correct; auto. Qed.

Lemma has_join_left : has (I.join i j) x.
Proof. apply I.join_correct; auto. Qed.

Lemma has_between z : x <= z <= y -> has (I.join i j) z.
Proof. apply (contains_connected (I.convert (I.join i j))); apply I.join_correct; auto. Qed.

End Operations.

Lemma has_connected i x y z : has i x -> has i y -> x <= z <= y -> has i z.
Proof. intros; now apply (contains_connected (I.convert i) x y). Qed.

Lemma has_power i j x y : has i x -> has j y -> has (power i j) (Rpower x y).
Proof. intros; now apply has_exp, has_mul, has_ln. Qed.

Lemma less_correct i j x y : less i j = true -> has i x -> has j y -> x < y.
Proof.
  unfold less; intros H Hx Hy; pose proof (I.sign_strict_correct (sub j i)) as sign.
  destruct I.sign_strict; try easy.
  destruct (sign _ (has_sub _ _ _ _ Hy Hx)); simpl in *; lra.
Qed.

(** ** Numbers in fixed point *)

Definition scale : Z := Eval compute in (10 ^ 30)%Z.

(** The number n · 10^−30. *)
Definition fixed (n : Z) : R := IZR n / IZR scale.
Definition of_fixed (n : Z) : interval := div (whole n) (whole scale).

Definition approximates (n : Z) (x : R) : Prop := -1 <= x * IZR scale - IZR n <= 1.
Definition about (n : Z) : interval := I.join (of_fixed (n - 1)) (of_fixed (n + 1)).

Lemma has_fixed n : has (of_fixed n) (fixed n).
Proof. apply has_div; apply has_whole. Qed.

Lemma has_about n x : approximates n x -> has (about n) x.
Proof.
  intros H; eapply has_between; try apply has_fixed.
  unfold approximates, fixed, scale in *; rewrite minus_IZR, plus_IZR; lra.
Qed.

(** ** Points *)

Definition box : Type := interval * interval.
Definition box_has (b : box) (p : point) : Prop := has (fst b) (fst p) /\ has (snd b) (snd p).

Definition span (a b : box) : interval :=
  root (add (square (sub (fst a) (fst b))) (square (sub (snd a) (snd b)))).

Lemma has_span a b p q : box_has a p -> box_has b q -> has (span a b) (distance p q).
Proof. intros [] []; apply has_root, has_add; now apply has_square, has_sub. Qed.

Create HintDb has discriminated.
#[export] Hint Opaque zero one two whole add sub mul div power span of_fixed about I.neg : has.
#[export] Hint Resolve has_zero has_one has_two has_whole has_add has_sub has_mul has_div has_neg
  has_power has_span has_fixed has_about : has.
Global Opaque has less zero one two whole add sub mul div power span of_fixed about.
