(** * Bounds on the Hausdorff measure, from the masses of sets *)

From Coq Require Import ClassicalEpsilon.
From Packcert Require Export Outer Compact.

(** A finite cover at the scale [delta], which costs at most t. *)
Definition covered (s delta : R) (A : set) (t : R) : Prop :=
  exists l : list (set * R),
    (forall p, A p -> exists a, In a l /\ fst a p) /\
    (forall a, In a l -> 0 < snd a <= delta /\ diameter_at_most (snd a) (fst a)) /\
    sum (fun a => Rpower (snd a) s) l <= t.

Lemma covered_weaken s d delta (A B : set) t u :
  covered s d B t -> d <= delta -> (forall p, A p -> B p) -> t <= u -> covered s delta A u.
Proof.
  intros (l & ? & small & ?) ? ? ?; exists l; split; [auto|split; [|lra]].
  intros a []%small; split; [lra|easy].
Qed.

Lemma covered_empty s delta (A : set) : (forall p, ~ A p) -> covered s delta A 0.
Proof. intros H; exists []; split; [intros p []%H|split; [easy|simpl; lra]]. Qed.

Lemma covered_single s delta d A : 0 < d <= delta -> diameter_at_most d A -> covered s delta A (Rpower d s).
Proof.
  intros; exists [(A, d)]; split; [exists (A, d); simpl; auto|split; [now intros ? [<-|[]]|simpl; lra]].
Qed.

Lemma covered_union s delta (A B C : set) t u :
  covered s delta A t -> covered s delta B u -> (forall p, C p -> A p \/ B p) -> covered s delta C (t + u).
Proof.
  intros (l & Hl & ? & ?) (m & Hm & ? & ?) H'; exists (l ++ m); split; [|split].
  - intros p [(a & ? & ?)%Hl|(a & ? & ?)%Hm]%H'; exists a; auto with datatypes.
  - intros a []%in_app_or; auto.
  - rewrite sum_app; lra.
Qed.

Lemma covered_image s delta f A t : 0 < ratio f -> covered s delta A t ->
  covered s (ratio f * delta) (fun p => A (undo f p)) (weight s f * t).
Proof.
  intros Hf (l & all & small & cost).
  exists (map (fun a : set * R => ((fun p => fst a (undo f p)) : set, ratio f * snd a)) l); split; [|split].
  - intros p (a & Ha & ?)%all; eexists; split; [apply in_map, Ha|easy].
  - intros ? (a & <- & [? wide]%small)%in_map_iff; simpl; split; [nra|]; intros p q Hp Hq.
    rewrite <- (apply_undo f q), distance_undo by easy; specialize (wide _ _ Hp Hq); nra.
  - rewrite sum_map, (sum_equal _ (fun a => weight s f * Rpower (snd a) s)), sum_factor.
    + pose proof (@weight_pos s f); nra.
    + intros a [[] _]%small; symmetry; now apply Rpower_mult_distr.
Qed.

(** The total of a countable cover. *)
Definition costs (s delta : R) (A : set) (total : R) : Prop :=
  exists (parts : nat -> set) (d : nat -> R),
    (forall p, A p -> exists k, parts k p) /\
    (forall k, 0 < d k <= delta /\ diameter_at_most (d k) (parts k)) /\
    infinite_sum (fun k => Rpower (d k) s) total.

Lemma series_cons (u : nat -> R) t : infinite_sum (fun k => u (S k)) t -> infinite_sum u (u O + t).
Proof.
  intros H e [n Hn]%H; exists (S n); intros [|m] ?; [lia|]; rewrite decomp_sum by lia.
  specialize (Hn m ltac:(lia)); unfold R_dist in *; simpl; split_Rabs; lra.
Qed.

(** A finite cover goes on with empty sets, which cost as little as we like. *)
Lemma covered_costs s delta A t e : 0 < s -> 0 < delta -> 0 < e -> covered s delta A t ->
  exists total, costs s delta A total /\ total <= t + e.
Proof.
  intros Hs ? He (l & all & small & cost).
  destruct (smaller_than_both (e / 2) (Rpower delta s)) as (c & ? & ? & ?); [lra|apply power_pos|].
  exists (sum (fun a => Rpower (snd a) s) l + 2 * c); split; [clear cost|lra].
  revert A all; induction l as [|a l IH]; intros A all.
  - assert (forall k, 0 < (/ 2) ^ k <= 1) as half by (induction k; simpl; lra).
    exists (fun _ _ => False), (fun k => Rpower (c * (/ 2) ^ k) (/ s)); split; [|split].
    + now intros p (? & [] & _)%all.
    + intros k; specialize (half k); repeat split; [apply power_pos| |easy].
      rewrite <- (Rpower_1 delta), <- (Rinv_r s), <- Rpower_mult by lra.
      apply Rle_Rpower_l; [left; now apply Rinv_0_lt_compat|nra].
    + replace (sum _ [] + 2 * c) with (/ (1 - / 2) * c) by (simpl; field).
      apply (Un_cv_ext (fun n => sum_f_R0 (fun k => 1 * (/ 2) ^ k) n * c)).
      * intros n; rewrite Rmult_comm, scal_sum; apply sum_eq; intros k _; specialize (half k).
        rewrite Rpower_mult, Rinv_l, Rpower_1; nra.
      * apply CV_mult; [apply GP_infinite; split_Rabs; lra|apply constant_limit].
  - destruct (IH (fun b Hb => small b (or_intror Hb)) (fun p => A p /\ ~ fst a p)) as (parts & d & rest & ? & total).
    { intros p [(b & [<-|] & ?)%all ?]; [easy|eauto]. }
    exists (fun k => match k with O => fst a | S k => parts k end),
      (fun k => match k with O => snd a | S k => d k end); split; [|split].
    + intros p ?; destruct (classic (fst a p)); [now exists O|].
      destruct (rest p) as [k ?]; auto; now exists (S k).
    + intros [|k]; auto; apply small; now left.
    + simpl; rewrite Rplus_assoc.
      now apply (series_cons (fun k => Rpower (match k with O => snd a | S k => d k end) s)).
Qed.

Lemma hausdorff_between s A L U scale : 0 < s -> 0 < scale ->
  (forall total, costs s scale A total -> L <= total) ->
  (forall delta, 0 < delta -> covered s delta A U) ->
  exists H, hausdorff_measure s A = Finite H /\ L <= H <= U.
Proof.
  intros Hs pos below above.
  assert (Rbar_le L (hausdorff_measure s A) /\ Rbar_le (hausdorff_measure s A) U) as [].
  { unfold hausdorff_measure, Rbar_lub; destruct Rbar_ex_lub as [H [upper least]]; cbn [proj1_sig]; split.
    - apply (Rbar_le_trans _ (hausdorff_at_scale s scale A)); [|apply upper; eauto].
      apply Glb_Rbar_correct; exact below.
    - apply least; intros ? (delta & Hd & ->).
      assert (forall e, 0 < e -> Rbar_le (hausdorff_at_scale s delta A) (U + e)) as near.
      { intros e He; destruct (covered_costs s delta A U e) as (total & ? & ?); auto.
        apply (Rbar_le_trans _ total); [now apply Glb_Rbar_correct|easy]. }
      destruct hausdorff_at_scale; [now apply le_epsilon|apply (near 1); lra|easy]. }
  destruct hausdorff_measure; try easy; eauto.
Qed.

(** The diameter of A is below d. *)
Definition narrower (d : R) (A : set) : Prop := exists c, c < d /\ diameter_at_most c A.

Section Attractor.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).
Hypotheses (s_pos : 0 < s) (E_closed : closed E) (E_bounded : bounded E).

(** ** From below: the mass distribution principle *)

Lemma costs_at_least L scale : 0 < L ->
  (forall A d, 0 < d <= 2 * scale -> narrower d A -> L * outer S A <= Rpower d s) ->
  forall total, costs s scale E total -> L <= total.
Proof.
  intros HL light total (parts & d & all & small & series).
  assert (forall k n, sum (fun k => Rpower (d k) s) (seq k (Datatypes.S n)) =
    sum_f_R0 (fun j => Rpower (d (k + j)%nat) s) n) as partial.
  { induction n; [simpl; rewrite Nat.add_0_r; ring|rewrite seq_S, sum_app, IHn; simpl; ring]. }
  assert (forall k, 1 < k <= 2 -> L <= Rpower k s * total) as stretched.
  { intros k Hk; set (wide j := thickened ((k - 1) * d j / 4) (parts j)).
    destruct (compact_cover E (fun n p => exists j, (j <= n)%nat /\ wide j p)) as [n Hn]; auto.
    - intros n m p ? (j & ? & ?); exists j; split; [lia|easy].
    - intros p [j ?]%all; exists j, ((k - 1) * d j / 4); destruct (small j); split; [nra|].
      intros q _ ?; exists j; split; auto; now exists p.
    - assert (1 <= sum (fun j => outer S (wide j)) (seq 0 (Datatypes.S n))).
      { apply outer_cover; intros p (j & ? & ?)%Hn; exists j; rewrite in_seq; split; [lia|easy]. }
      assert (L * sum (fun j => outer S (wide j)) (seq 0 (Datatypes.S n)) <=
        Rpower k s * sum (fun j => Rpower (d j) s) (seq 0 (Datatypes.S n))) as each.
      { rewrite <- !sum_factor; apply sum_le; intros j _; destruct (small j) as [? narrow].
        rewrite Rpower_mult_distr by lra; apply light; [nra|].
        eexists; split; [|apply thickened_diameter, narrow]; nra. }
      rewrite partial in each; simpl Nat.add in each.
      pose proof (sum_incr _ n _ series (fun j => Rlt_le _ _ (power_pos (d j) s))).
      pose proof (power_pos k s); nra. }
  apply Rnot_lt_le; intros cheap.
  assert (0 < total) by (specialize (stretched 2); pose proof (power_pos 2 s); nra).
  set (q := (L + total) / 2 / total); assert (q * total = (L + total) / 2) by (unfold q; field; lra).
  assert (1 < Rpower q (/ s)).
  { rewrite <- (Rpower_O q) by nra; apply Rpower_lt; [nra|now apply Rinv_0_lt_compat]. }
  destruct (smaller_than_both 1 (Rpower q (/ s) - 1)) as (c & ? & ? & ?); try lra.
  assert (Rpower (1 + c) s <= Rpower (Rpower q (/ s)) s) as le by (apply Rle_Rpower_l; lra).
  rewrite Rpower_mult, Rinv_l, Rpower_1 in le by nra; specialize (stretched (1 + c)); nra.
Qed.

(** ** From above: one set, and the rest in the same way *)

Lemma covered_pieces delta q (A : set) (t : similitude -> R) :
  0 < delta -> (forall f, In f maps -> ratio f <= q) ->
  (forall f, In f maps -> covered s delta (fun p => E p /\ A (apply f p)) (t f)) ->
  covered s (q * delta) (fun p => E p /\ A p) (sum (fun f => weight s f * t f) maps).
Proof.
  intros ? most each.
  enough (forall l, incl l maps -> covered s (q * delta)
    (fun p => exists f, In f l /\ E (undo f p) /\ A (apply f (undo f p))) (sum (fun f => weight s f * t f) l)) as all.
  { apply (covered_weaken _ _ _ _ _ _ _ (all _ (incl_refl _))); try lra.
    intros p [(f & x & Hf & ? & ->)%(backward _ _ _ S) ?]; exists f.
    rewrite undo_apply; auto; now apply (contracting _ _ _ S). }
  induction l as [|f l IH]; [intros _; apply covered_empty; now intros p (? & [] & _)|].
  intros [Hf rest%IH]%incl_cons_inv; destruct (contracting _ _ _ S f Hf) as [pos _].
  eapply covered_union; [|apply rest|].
  - eapply covered_weaken; [apply (covered_image _ _ _ _ _ pos (each f Hf))| |intros p Hp; exact Hp|lra].
    specialize (most f Hf); nra.
  - intros p (g & [<-|] & ?); eauto.
Qed.

Lemma covered_rest delta t n : 0 < delta -> covered s delta E t ->
  forall A, covered s delta (fun p => E p /\ ~ A p) (meeting (maps := maps) (E := E) (s := s) n (fun p => ~ A p) * t).
Proof.
  intros ? whole; induction n; intros A; simpl.
  - indicators; [apply (covered_weaken _ _ _ _ _ _ _ whole); [lra|tauto|lra]|].
    rewrite Rmult_0_l; apply covered_empty; eauto.
  - eapply covered_weaken; [apply (covered_pieces delta 1 (fun p => ~ A p)); auto| |intros p Hp; exact Hp|].
    + intros f []%(contracting _ _ _ S); lra.
    + intros f _; apply (IHn (preimage f A)).
    + lra.
    + rewrite <- sum_scale; apply sum_le; intros; unfold preimage; lra.
Qed.

Lemma covered_by_one_set A D m U : 0 < D -> diameter_at_most D A -> holds maps E s A m ->
  0 < m -> Rpower D s < U * m -> forall delta, 0 < delta -> covered s delta E U.
Proof.
  intros HD narrow held ? cheap; pose proof (holds_at_most_one S _ _ held); destruct held as [n Hn].
  destruct (bounded_diameter E_bounded) as (d & ? & wide); pose proof (power_pos d s).
  set (best := Rpower D s / m); assert (best * m = Rpower D s) by (unfold best; field; lra).
  assert (0 < best) by (pose proof (power_pos D s); nra).
  assert (forall k, covered s (D + d) E (best + Rpower d s * (1 - m) ^ k)) as rounds.
  { induction k; [apply (covered_weaken s (D + d) _ _ E (Rpower d s)); auto; simpl; try lra; apply covered_single; auto; lra|].
    eapply covered_weaken; [eapply (covered_union _ _ _ _ E)|apply Rle_refl|auto|].
    - apply (covered_single s (D + d) D A); auto; lra.
    - apply (covered_rest (D + d) _ n ltac:(lra) IHk A).
    - intros p; destruct (classic (A p)); auto.
    - rewrite (meeting_mass S); pose proof (mass_subset S n A (fun p => ~ ~ A p) (fun p _ a no => no a)).
      assert (0 <= Rpower d s * (1 - m) ^ k) by (apply Rmult_le_pos; [|apply pow_le]; lra); simpl; nra. }
  destruct (powers_vanish (1 - m) (Rpower d s) (U - best)) as [k ?]; try nra.
  destruct (largest_ratio maps (contracting _ _ _ S)) as (q & Hq & most).
  assert (forall j, covered s ((D + d) * q ^ j) E U) as fine.
  { induction j; [apply (covered_weaken _ _ _ _ _ _ _ (rounds k)); simpl; auto; lra|].
    eapply covered_weaken; [apply (covered_pieces ((D + d) * q ^ j) q (fun _ => True) (fun _ => U)); auto| | |].
    - pose proof (pow_lt q j); nra.
    - intros; apply (covered_weaken _ _ _ _ _ _ _ IHj); [lra|tauto|lra].
    - simpl; lra.
    - simpl; auto.
    - rewrite (weighted_constant S); lra. }
  intros delta ?; destruct (powers_vanish q (D + d) delta) as [j ?]; try lra.
  apply (covered_weaken _ _ _ _ _ _ _ (fine j)); auto; lra.
Qed.

End Attractor.
