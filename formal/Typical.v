(** * Balls about typical points bound the premeasure

    Where pieces touch, some points have balls of too little mass at every scale. They do not count
    if the other points have any mass at all, since each cylinder has its share of those. *)

From Packcert Require Export Window Outer.

Section Typical.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).
Hypotheses (s_pos : 0 < s) (E_bounded : bounded E).

Lemma least_ratio : exists q, 0 < q < 1 /\ forall f, In f maps -> q <= ratio f.
Proof.
  generalize (contracting _ _ _ S); clear; induction maps as [|f l IH]; simpl; intros H.
  - exists (1 / 2); split; [lra|easy].
  - destruct IH as (q & ? & all), (H f); auto; destruct (smaller_than_both q (ratio f)) as (c & ? & ? & ?); try lra.
    exists c; split; [lra|]; intros g [<-|?%all]; lra.
Qed.

Lemma crude_bound : exists delta K, 0 < delta /\ 0 < K /\ packs_at_most s delta E K.
Proof.
  destruct (bounded_diameter E_bounded) as (d & ? & wide), least_ratio as (q & ? & least).
  assert (q * (d / q) = d) by (field; lra); assert (0 < d / q) by nra; pose proof (power_pos (2 * (d / q)) s) as pos.
  exists (2 * (d / q)), (Rpower (2 * (d / q)) s); split; [lra|split; [easy|]].
  apply (packings_from_above S); auto; apply (dense_below S _ d); auto; [intros f ?%least; nra|].
  intros x t Hx ?; apply holds_all; [|intros p Hp; specialize (wide x p Hx Hp); unfold inside; simpl; lra].
  apply (Rmult_le_reg_r _ _ _ pos); field_simplify; [apply Rle_Rpower_l|]; lra.
Qed.

Lemma at_most_image delta f (A : set) t : 0 < ratio f -> packs_at_most s delta A t ->
  packs_at_most s (ratio f * delta) (image f A) (weight s f * t).
Proof.
  intros pos all l Hl; assert (0 < ratio (inverse f)) as back by (apply Rdiv_lt_0_compat; lra).
  destruct (packing_image s _ _ _ _ back Hl) as [Hm scaled]; fold (weight s (inverse f)) in scaled.
  rewrite weight_inverse in scaled by easy; pose proof (@weight_pos s f).
  replace (value s l) with (weight s f * value s (map (ball_image (inverse f)) l)) by (rewrite scaled; field; lra).
  apply Rmult_le_compat_l; [lra|]; apply all, (packing_weaken _ _ _ _ _ Hm); [right; simpl; field; lra|].
  intros ? (? & (p & ? & ->) & ->); now rewrite apply_inverse, undo_apply.
Qed.

Variable U : R.

(** All balls about the point, up to this radius, have enough mass. *)
Definition typical (delta : R) : set := fun x => forall d, 0 < d <= delta -> dense maps E s U x d.

Lemma typical_image delta f x : In f maps -> typical delta x -> typical (ratio f * delta) (apply f x).
Proof.
  intros Hf all d ?; destruct (contracting _ _ _ S f Hf).
  assert (exists e, d = ratio f * e) as [e ->] by (exists (d / ratio f); field; lra); assert (0 < e) by nra.
  unfold dense, Rdiv; rewrite power_scale, Rmult_assoc by lra; apply (holds_piece S); auto.
  eapply (holds_weaken S); [apply (all e); nra| |apply Rle_refl].
  unfold preimage, inside; simpl; intros p _; rewrite distance_apply by easy; nra.
Qed.

(** At some scale, the points of A that are not typical pack to at most t. *)
Let rare (A : set) (t : R) : Prop :=
  exists delta, 0 < delta /\ packs_at_most s delta (fun x => E x /\ A x /\ ~ typical delta x) t.

Let typical_falls c delta x : typical delta x -> c <= delta -> typical c x.
Proof. intros all ? d ?; apply all; lra. Qed.

Lemma rare_part t n : rare (fun _ => True) t -> forall A, rare A (@meeting maps E s n A * t).
Proof.
  intros whole; induction n; intros A; simpl.
  - destruct whole as (delta & ? & whole); exists delta; split; auto; indicators.
    + apply (at_most_weaken _ _ _ _ _ _ _ whole); [lra|intuition|lra].
    + apply (at_most_weaken _ _ _ _ _ _ _ (at_most_empty s delta)); [lra|intros p (? & ? & _); eauto|lra].
  - enough (forall l, incl l maps -> exists delta, 0 < delta /\ packs_at_most s delta
      (fun x => (exists f, In f l /\ image f E x) /\ A x /\ ~ typical delta x)
      (sum (fun f => weight s f * @meeting maps E s n (preimage f A)) l * t)) as H.
    { destruct (H _ (incl_refl _)) as (delta & ? & all); exists delta; split; auto.
      apply (at_most_weaken _ _ _ _ _ _ _ all); try lra.
      intros p [(f & q & ? & ?)%(backward _ _ _ S) ?]; split; auto; exists f; split; auto; now exists q. }
    induction l as [|f l IH].
    { exists 1; split; [lra|]; apply (at_most_weaken _ _ _ _ _ _ _ (at_most_empty s 1)); simpl; try lra.
      now intros p [(? & [] & _) _]. }
    intros [Hf (d & ? & rest)%IH]%incl_cons_inv; destruct (contracting _ _ _ S f Hf) as [pos _].
    destruct (IHn (preimage f A)) as (e & ? & own%(at_most_image _ f _ _ pos)).
    destruct (smaller_than_both d (ratio f * e)) as (c & ? & Hd & He); try nra; exists c; split; auto.
    eapply at_most_weaken; [apply (at_most_union s c)|apply Rle_refl| |].
    + exact (at_most_weaken _ _ _ _ _ _ _ own He (fun _ H => H) (Rle_refl _)).
    + exact (at_most_weaken _ _ _ _ _ _ _ rest Hd (fun _ H => H) (Rle_refl _)).
    + intros p ((g & [<-|] & inside) & ? & no); [left|right; eauto 8].
      destruct inside as (q & ? & ->); exists q; eauto 8 using typical_image.
    + simpl; lra.
Qed.

Theorem packings_from_typical delta m V : 0 < delta -> 0 < m -> holds maps E s (typical delta) m ->
  0 < U < V -> exists scale, 0 < scale /\ packs_at_most s scale E V.
Proof.
  intros pos ? held ?; pose proof (holds_at_most_one S _ _ held); destruct held as [n Hn].
  destruct crude_bound as (d & K & ? & ? & crude).
  assert (forall k, rare (fun _ => True) (K * (1 - m) ^ k)) as rounds.
  { induction k; [exists d; split; auto; apply (at_most_weaken _ _ _ _ _ _ _ crude); [lra|intuition|simpl; lra]|].
    destruct (rare_part _ n IHk (fun x => ~ typical delta x)) as (e & ? & rest).
    destruct (smaller_than_both delta e) as (c & ? & ? & ?); auto; exists c; split; auto.
    apply (at_most_weaken _ _ _ _ _ _ _ rest); [easy|intros p (? & _ & no); repeat split; auto; intros ?; apply no; eauto|].
    rewrite (meeting_mass S); pose proof (mass_subset S n (typical delta) (fun p => ~ ~ typical delta p) (fun p _ a no => no a)).
    assert (0 <= K * (1 - m) ^ k) by (apply Rmult_le_pos; [|apply pow_le]; lra); simpl; nra. }
  destruct (powers_vanish (1 - m) K (V - U)) as [k ?]; try lra; destruct (rounds k) as (e & ? & rest).
  exists e; split; auto; eapply at_most_weaken; [apply (at_most_union s e (typical e) _ U) with (2 := rest)|lra| |lra].
  - apply (at_most_weaken s e (2 * e) _ (typical e) U); auto; try lra; apply (packings_from_above S); auto; lra.
  - intros p ?; destruct (classic (typical e p)); auto.
Qed.

End Typical.

Arguments typical : clear implicits.
