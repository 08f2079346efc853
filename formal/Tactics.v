(** * The tactics of an exported theorem *)

From Interval Require Import Tactic.
From Packcert Require Export Soundness Ties.
From Packcert Require Hausdorff Touching.

(** Shows that the hints are near the numbers of the maps and the bounds, once those are unfolded. *)
Ltac compare_hints :=
  unfold is_about, Setting.is_about; cbn [Hausdorff.base Touching.base];
  cbn [rough_maps rough_lower rough_upper dimension_from dimension_to];
  cbn [Setting.rough_maps Setting.rough_lower Setting.rough_upper];
  cbn [Setting.dimension_from Setting.dimension_to];
  repeat (apply Forall2_cons || apply Forall2_nil || (unfold describes; apply conj));
  unfold approximates, fixed, scale, with_fixed_point, linear;
  cbn [rough_ratio rough_cosine rough_sine rough_mirrored rough_shift heavy light];
  cbn [ratio angle mirrored shift fst snd];
  lazymatch goal with
  | |- _ = _ => reflexivity
  | _ => interval with (i_prec 200)
  end.

(** The kernel runs the checker, at [Qed]. *)
Ltac run_checker := vm_cast_no_check (eq_refl true).

(** Shows that a formula in s, once it is unfolded, is outside the bounds. *)
Ltac separate :=
  unfold fixed, scale; cbn [Hausdorff.base Touching.base];
  cbn [dimension_from dimension_to Setting.dimension_from Setting.dimension_to];
  intros s P [dimension [lower upper]];
  lazymatch goal with
  | |- _ < P => apply Rlt_le_trans with (2 := lower)
  | |- P < _ => apply Rle_lt_trans with (1 := upper)
  end;
  clear lower upper; apply Rminus_gt_0_lt; interval with (i_prec 200).

(** ** Exact equations, for the checkers with views *)

(** Writes out the polynomial of a cosine. *)
Ltac expand_cosine :=
  match goal with |- context [fst (chebyshev ?k)] =>
    let l := eval vm_compute in (fst (chebyshev k)) in change (fst (chebyshev k)) with l
  end; cbv [horner fold_right].

Ltac by_interval := repeat apply conj; interval with (i_prec 200).

(** In these, [algebra] proves an equation between the numbers of the maps. *)
Ltac compare_ratios algebra :=
  intros _; repeat (apply Forall_cons || apply Forall_nil); repeat apply conj;
  cbv [hd with_fixed_point ratio angle mirrored];
  lazymatch goal with |- ?x = ?x => reflexivity | _ => algebra end.

Ltac compare_forms algebra :=
  repeat (apply Forall2_cons || apply Forall2_nil); intros ? ?;
  cbv [act apply linear with_fixed_point ratio angle mirrored shift fst snd];
  apply conj; apply f_equal2; algebra.

Ltac compare_copies algebra :=
  repeat (apply Forall_cons || apply Forall_nil); intros ? ?;
  cbv [move act nth fold_left fold_right fst snd]; apply f_equal2; algebra.
