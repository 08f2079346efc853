(** * The natural measure, from above

    [outer] is the limit of the mass of the cylinders that meet a set. [count] is the mass of the
    points of one level that lie in it, and is what the pairs bound. *)

From Coq Require Import ClassicalEpsilon.
From Packcert Require Export Similitudes.

Definition indicator (P : Prop) : R := if excluded_middle_informative P then 1 else 0.

Ltac indicators := unfold indicator; repeat destruct excluded_middle_informative; try lra.

Definition thickened (e : R) (A : set) : set := fun p => exists q, A q /\ distance q p < e.

Lemma thickened_diameter e d A : diameter_at_most d A -> diameter_at_most (d + 2 * e) (thickened e A).
Proof. intros H p q (x & Hx & ?) (y & Hy & ?); specialize (H x y Hx Hy); via p x q; via x y q; lra. Qed.

Lemma constant_limit k : Un_cv (fun _ => k) k.
Proof. intros e ?; exists O; intros; now rewrite R_dist_eq. Qed.

Lemma sum_limit {A} (u : A -> nat -> R) (g : A -> R) l :
  (forall a, Un_cv (u a) (g a)) -> Un_cv (fun n => sum (fun a => u a n) l) (sum g l).
Proof. intros H; induction l; simpl; [apply constant_limit|now apply CV_plus]. Qed.

Section Outer.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).

Fixpoint meeting (n : nat) (A : set) : R :=
  match n with
  | O => indicator (exists p, E p /\ A p)
  | Datatypes.S n => sum (fun f => weight s f * meeting n (preimage f A)) maps
  end.

Lemma meeting_mass n : forall A, meeting n A = 1 - mass maps E s n (fun p => ~ A p).
Proof.
  induction n; intros A; simpl; [indicators; exfalso; firstorder|].
  rewrite <- (weighted_constant S 1) at 1; apply (Rplus_eq_reg_r (sum (fun f =>
    weight s f * mass maps E s n (preimage f (fun p => ~ A p))) maps)).
  ring_simplify; rewrite <- sum_plus; apply sum_equal; intros; rewrite IHn; unfold preimage; ring.
Qed.

Lemma meeting_range n A : 0 <= meeting n A <= 1.
Proof. rewrite meeting_mass; pose proof (mass_range S n (fun p => ~ A p)); lra. Qed.

Lemma meeting_falls A : Un_decreasing (fun n => meeting n A).
Proof. intros n; rewrite !meeting_mass; pose proof (mass_step S n (fun p => ~ A p)); lra. Qed.

Lemma meeting_converges A : {m | Un_cv (fun n => meeting n A) m}.
Proof.
  apply decreasing_cv; [apply meeting_falls|exists 0; intros ? [n ->]].
  pose proof (meeting_range n A); unfold opp_seq; lra.
Qed.

Definition outer (A : set) : R := proj1_sig (meeting_converges A).

Lemma outer_limit A : Un_cv (fun n => meeting n A) (outer A).
Proof. exact (proj2_sig (meeting_converges A)). Qed.

Lemma outer_below n A : outer A <= meeting n A.
Proof. apply (decreasing_ineq _ _ (meeting_falls A) (outer_limit A)). Qed.

Lemma outer_nonneg A : 0 <= outer A.
Proof. refine (Rle_cv_lim _ (constant_limit 0) (outer_limit A)); intros; apply meeting_range. Qed.

Lemma outer_missed (A : set) : (forall p, E p -> ~ A p) -> outer A = 0.
Proof.
  intros H; apply Rle_antisym; [|apply outer_nonneg].
  apply (Rle_trans _ _ _ (outer_below O A)); simpl; indicators; exfalso; firstorder.
Qed.

Lemma outer_subset (A B : set) : (forall p, A p -> B p) -> outer A <= outer B.
Proof.
  intros H; refine (Rle_cv_lim _ (outer_limit A) (outer_limit B)); intros n; rewrite !meeting_mass.
  apply Rplus_le_compat_l, Ropp_le_contravar, (mass_subset S); auto.
Qed.

Lemma outer_split A : outer A <= sum (fun f => weight s f * outer (preimage f A)) maps.
Proof.
  refine (Rle_cv_lim (fun n => outer_below (Datatypes.S n) A) (constant_limit _) _).
  apply (sum_limit (fun f n => weight s f * meeting n (preimage f A))); intros f.
  apply CV_mult; [apply constant_limit|apply outer_limit].
Qed.

Lemma outer_cover {T} (parts : T -> set) l :
  (forall p, E p -> exists k, In k l /\ parts k p) -> 1 <= sum (fun k => outer (parts k)) l.
Proof.
  intros H; refine (Rle_cv_lim _ (constant_limit 1) (sum_limit _ _ l (fun k => outer_limit (parts k)))).
  intros n; revert parts H; induction n; intros parts H.
  - destruct (inhabited _ _ _ S) as [p Hp], (H p Hp) as (k & Hk & ?).
    eapply Rle_trans; [|apply (sum_term _ _ k); auto; intros; apply meeting_range].
    simpl; indicators; exfalso; eauto.
  - simpl; rewrite sum_swap, <- (weighted_constant S 1); apply sum_le; intros f Hf.
    rewrite sum_factor; apply Rmult_le_compat_l; [left; apply weight_pos|].
    apply IHn; intros p Hp; now apply H, (forward _ _ _ S).
Qed.

(** The mass that the copy g(E) gives to a set. *)
Definition given (A : set) (g : similitude) : R := weight s g * outer (preimage g A).

Lemma given_nonneg A g : 0 <= given A g.
Proof. apply Rmult_le_pos; [left; apply weight_pos|apply outer_nonneg]. Qed.

Lemma given_same A f g : 0 < ratio f -> 0 < ratio g -> same f g -> given A f = given A g.
Proof.
  intros Hf Hg H; unfold given; rewrite (same_weight s f g Hf Hg H); f_equal.
  apply Rle_antisym; apply outer_subset; intros p; unfold preimage; now rewrite H.
Qed.

Lemma given_compose A f g :
  0 < ratio f -> 0 < ratio g -> given A (compose f g) = weight s f * given (preimage f A) g.
Proof.
  intros; unfold given; rewrite weight_compose, Rmult_assoc by easy; do 2 f_equal.
  apply Rle_antisym; apply outer_subset; intros p; unfold preimage; now rewrite apply_compose.
Qed.

Lemma given_split A g : 0 < ratio g -> given A g <= sum (fun f => given A (compose g f)) maps.
Proof.
  intros; rewrite (sum_equal _ (fun f => weight s g * given (preimage g A) f)), sum_factor.
  - apply Rmult_le_compat_l; [left; apply weight_pos|apply outer_split].
  - intros f []%(contracting _ _ _ S); now apply given_compose.
Qed.

(** ** Counting points *)

(** The mass of the words w of n letters with g(f_w(z)) in A. *)
Fixpoint count (z : point) (A : set) (n : nat) (g : similitude) : R :=
  match n with
  | O => weight s g * indicator (A (apply g z))
  | Datatypes.S n => sum (fun f => count z A n (compose g f)) maps
  end.

Lemma child_ratio g f : 0 < ratio g -> In f maps -> 0 < ratio (compose g f).
Proof. intros ? []%(contracting _ _ _ S); simpl; nra. Qed.

Lemma count_nonneg z A n : forall g, 0 <= count z A n g.
Proof.
  induction n; intros g; simpl; [pose proof (@weight_pos s g); indicators|now apply sum_nonneg].
Qed.

Lemma count_at_most z A n : forall g, 0 < ratio g -> count z A n g <= weight s g.
Proof.
  induction n; intros g Hg; simpl; [pose proof (@weight_pos s g); indicators|].
  rewrite <- (weighted_constant S (weight s g)); apply sum_le; intros f Hf.
  rewrite Rmult_comm, <- weight_compose; auto using child_ratio; now apply (contracting _ _ _ S).
Qed.

Lemma count_vanishes z A n g :
  (forall f, In f maps -> count z A n (compose g f) = 0) -> count z A (Datatypes.S n) g = 0.
Proof. intros H; simpl; rewrite <- (weighted_constant S 0); apply sum_equal; intros f ->%H; ring. Qed.

Lemma count_missed z (A : set) n : E z ->
  forall g, (forall p, E p -> ~ A (apply g p)) -> count z A n g = 0.
Proof.
  intros Hz; induction n; intros g H; [simpl; indicators; now destruct (H z)|].
  apply count_vanishes; intros f Hf; apply IHn; intros p Hp; rewrite apply_compose.
  now apply H, (forward _ _ _ S).
Qed.

Lemma count_deeper z A n : forall g, 0 < ratio g ->
  count z A (Datatypes.S n) g = sum (fun f => weight s f * count (apply f z) A n g) maps.
Proof.
  induction n; intros g Hg.
  - apply sum_equal; intros f []%(contracting _ _ _ S); simpl.
    rewrite weight_compose, apply_compose by easy; ring.
  - etransitivity; [apply sum_equal; intros f Hf; apply IHn; now apply child_ratio|].
    rewrite sum_swap; apply sum_equal; intros; apply sum_factor.
Qed.

(** At some level, the points of these copies that lie in A have at most the mass m. *)
Definition counts_at_most (copies : list copy) (A : set) (m : R) : Prop :=
  exists n, forall z, E z -> sum (fun c => count z A n (copy_map maps c)) copies <= m.

Hypothesis E_bounded : bounded E.

Lemma bounded_diameter : exists d, 0 < d /\ diameter_at_most d E.
Proof.
  destruct E_bounded as [b H]; exists (2 * Rabs b + 1); pose proof (Rle_abs b); pose proof (Rabs_pos b).
  split; [lra|]; intros p q ?%H ?%H; via p (0, 0) q; lra.
Qed.

(** Once the cylinders are small, one that meets A has its point near A. *)
Lemma given_counted z A e g : E z -> 0 < e -> 0 < ratio g ->
  exists n, forall m, (n <= m)%nat -> given A g <= count z (thickened e A) m g.
Proof.
  intros Hz He Hg; destruct bounded_diameter as (d & ? & wide).
  destruct (largest_ratio maps (contracting _ _ _ S)) as (q & Hq & most).
  assert (forall m g, 0 < ratio g -> ratio g * d * q ^ m < e -> given A g <= count z (thickened e A) m g) as small.
  { clear g Hg; induction m; intros g Hg small; simpl in *.
    - apply Rmult_le_compat_l; [left; apply weight_pos|].
      apply (Rle_trans _ _ _ (outer_below O _)); simpl; indicators.
      match goal with H : exists _, _, N : ~ _ |- _ => destruct H as (p & Hp & ?), N end.
      exists (apply g p); split; auto; rewrite distance_apply by easy; specialize (wide p z Hp Hz); nra.
    - apply (Rle_trans _ _ _ (given_split A g Hg)), sum_le; intros f Hf.
      apply IHm; [now apply child_ratio|]; specialize (most f Hf); simpl.
      assert (0 < ratio g * d * q ^ m) by (repeat apply Rmult_lt_0_compat; auto; now apply pow_lt); nra. }
  destruct (powers_vanish q (ratio g * d) e) as [n Hn]; try lra.
  exists n; intros m le; apply small; auto; induction le; auto; simpl.
  assert (0 < ratio g * d * q ^ m) by (repeat apply Rmult_lt_0_compat; auto; now apply pow_lt); nra.
Qed.

Lemma counts_bound_given copies A e m : 0 < e ->
  counts_at_most copies (thickened e A) m -> sum (fun c => given A (copy_map maps c)) copies <= m.
Proof.
  intros He [n H]; pose proof (copy_ratio maps (contracting _ _ _ S)) as pos.
  assert (forall k z, E z -> sum (fun c => count z (thickened e A) (k + n) (copy_map maps c)) copies <= m) as deep.
  { induction k; auto; intros z Hz.
    rewrite (sum_equal _ _ _ (fun c _ => count_deeper z _ (k + n) _ (pos c))), sum_swap.
    rewrite <- (weighted_constant S m); apply sum_le; intros f Hf; rewrite sum_factor.
    apply Rmult_le_compat_l; [left; apply weight_pos|now apply IHk, (forward _ _ _ S)]. }
  destruct (inhabited _ _ _ S) as [z Hz].
  destruct (eventually_all (fun c k => forall j, (k <= j)%nat ->
    given A (copy_map maps c) <= count z (thickened e A) j (copy_map maps c)) copies) as [k Hk].
  - intros c i j ? all l ?; apply all; lia.
  - intros c _; now apply given_counted.
  - refine (Rle_trans _ _ _ _ (deep k z Hz)); apply sum_le; intros; apply Hk; auto; lia.
Qed.

End Outer.

Arguments count : clear implicits.
Arguments counts_at_most : clear implicits.
