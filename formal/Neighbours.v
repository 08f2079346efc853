(** * What the views say about balls

    The parts of its copies that a step keeps give a ball its mass from below. And a ball that stays
    away from all neighbours of E is safe to pack. *)

From Packcert Require Export Views Typical.

Section Checker.
Variables (G : ground) (reach : interval) (table : list (copy * links)) (ties : list (copy * copy)).

(** The pieces other than piece k, as copies. *)
Definition siblings (k : nat) : list copy :=
  map (fun j => ([], [j])) (filter (fun j => negb (j =? k)%nat) (seq 0 (length (tiles G)))).

(** Whether each piece sees only these copies in the other pieces, and in these copies. *)
Definition are_neighbours (l : list copy) : bool :=
  forallb (fun k =>
    match step G reach table ties (siblings k ++ l) k with
    | Some next => forallb (fun c => if in_dec copy_eq_dec c l then true else false) next
    | None => false
    end) (seq 0 (length (tiles G))).

(** Whether steps by the letters lead from the view to one that holds one of the views. *)
Fixpoint leads (views : list (list copy)) (view : list copy) (letters : list nat) : bool :=
  match letters with
  | [] => existsb (fun other => are_among other view) views
  | k :: rest =>
      (k <? length (tiles G))%nat &&&
      match step G reach table ties view k with Some next => leads views next rest | None => false end
  end.

End Checker.

Lemma pairs_by_index {A} (P : A -> A -> Prop) default l :
  (forall i j, (i < j < length l)%nat -> P (nth i l default) (nth j l default)) -> ForallOrdPairs P l.
Proof.
  induction l as [|a l IH]; intros H; constructor; [|apply IH; intros i j ?; apply (H (S i) (S j)); simpl; lia].
  apply Forall_forall; intros b (j & ? & <-)%(In_nth _ _ default); apply (H O (S j)); simpl; lia.
Qed.

Section Sound.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Let shrinking := contracting _ _ _ S.
Let pos := copy_ratio maps shrinking.
Variables (reach : interval) (to : R) (table : list (copy * links)) (ties : list (copy * copy)).
Hypothesis Hreach : has reach to.
Hypothesis tied : Forall (fun tie => same (copy_map maps (fst tie)) (copy_map maps (snd tie))) ties.

Notation splits := (@splits maps E to).

(** ** Safe balls *)

(** The point is farther than d from each of these copies. *)
Definition is_clear (l : list copy) (d : R) (x : point) : Prop :=
  forall c q, In c l -> E q -> d < distance x (apply (copy_map maps c) q).

Definition is_safe (l : list copy) (b : ball) : Prop := 2 * radius b <= to /\ is_clear l (2 * radius b) (centre b).

Lemma splits_clear c m d x : splits c m -> E x -> d <= to -> is_clear m d x ->
  forall q, E q -> d < distance x (apply (copy_map maps c) q).
Proof.
  intros H Hx ?; induction H as [c far|c target equal|u v part _ IH]; intros clear q Hq.
  - specialize (far x q Hx Hq); lra.
  - rewrite equal; apply clear; simpl; auto.
  - destruct (backward _ _ _ S q Hq) as (f & y & (k & ? & <-)%(In_nth _ _ identity) & ? & ->).
    assert (In k (seq 0 (length maps))) by (apply in_seq; lia).
    rewrite <- apply_compose, copy_child; apply IH; auto; intros c z ?; apply clear, in_flat_map; eauto.
Qed.

Section Safe.
Variable neighbours : list copy.
Hypothesis closed : are_neighbours G reach table ties neighbours = true.

Lemma image_clear k b : (k < length maps)%nat -> E (centre b) -> is_safe neighbours b ->
  let f := nth k maps identity in is_clear (siblings G k ++ neighbours) (ratio f * (2 * radius b)) (apply f (centre b)).
Proof.
  intros Hk Hx [? clear] f [u v] q Hc Hq; pose proof (proj1 (forallb_forall _ _) closed k) as test.
  rewrite in_seq, (letters HG) in test; specialize (test ltac:(lia)); destruct step as [next|] eqn:stepped; [|easy].
  apply (step_parts HG _ to) in stepped as (part & -> & each); auto; pose proof (letter_ratio maps shrinking k).
  rewrite (copy_enlarged maps shrinking u v k), apply_compose, distance_apply by easy.
  apply Rmult_lt_compat_l; auto; apply (splits_clear _ _ _ _ (each _ Hc)); auto.
  intros c z ?; apply clear; rewrite forallb_forall in test; specialize (test c).
  destruct in_dec; auto; discriminate test; apply in_flat_map; eauto.
Qed.

Lemma safe_image f b : In f maps -> E (centre b) -> 0 < radius b ->
  is_safe neighbours b -> is_safe neighbours (ball_image f b).
Proof.
  intros Hf Hx ? safe; destruct (shrinking f Hf), (In_nth _ _ identity Hf) as (k & Hk & <-).
  split; [destruct safe; simpl; nra|]; intros c q Hc Hq.
  pose proof (image_clear k b Hk Hx safe c q (in_or_app _ _ _ (or_intror Hc)) Hq); simpl in *; lra.
Qed.

Lemma safe_apart : ForallOrdPairs (apart E (is_safe neighbours)) maps.
Proof.
  assert (forall k j b q, (k < length maps)%nat -> (j < length maps)%nat -> j <> k -> E (centre b) ->
    is_safe neighbours b -> E q -> ratio (nth k maps identity) * (2 * radius b) <
      distance (apply (nth k maps identity) (centre b)) (apply (nth j maps identity) q)) as far.
  { intros k j b q Hk ? ? Hx safe Hq; rewrite <- (apply_itself maps (apply _ q)), <- apply_compose.
    unfold itself; rewrite copy_child; apply (image_clear k b Hk Hx safe); auto.
    apply in_or_app; left; apply (in_map (fun j => ([], [j]) : copy)), filter_In.
    rewrite in_seq, (letters HG), Bool.negb_true_iff, Nat.eqb_neq; lia. }
  apply (pairs_by_index _ identity); intros i j ? a b Ha Hb A B; apply far_disjoint; simpl.
  pose proof (far i j a _ ltac:(lia) ltac:(lia) ltac:(lia) Ha A Hb).
  pose proof (far j i b _ ltac:(lia) ltac:(lia) ltac:(lia) Hb B Ha) as back; rewrite distance_sym in back; lra.
Qed.

End Safe.

(** ** Masses from below *)

(** The mass of the copy that lies in the set. *)
Definition taken (A : set) (c : copy) : R := weight s (copy_map maps c) - given S (fun p => ~ A p) (copy_map maps c).

Lemma taken_at_least A c m :
  holds maps E s (preimage (copy_map maps c) A) m -> weight s (copy_map maps c) * m <= taken A c.
Proof.
  intros [n Hn]; unfold taken, given; set (B := preimage _ (fun p => ~ A p)).
  pose proof (outer_below S n B) as le; rewrite (meeting_mass S) in le; pose proof (@weight_pos s (copy_map maps c)).
  pose proof (mass_subset S n (preimage (copy_map maps c) A) (fun p => ~ B p) (fun p _ a no => no a)); nra.
Qed.

Lemma taken_nonneg A c : 0 <= taken A c.
Proof. pose proof (taken_at_least A c 0 (holds_nothing S _ _ (Rle_refl 0))); lra. Qed.

Lemma taken_subset (A B : set) c : (forall p, A p -> B p) -> taken A c <= taken B c.
Proof.
  intros H; apply Rplus_le_compat_l, Ropp_le_contravar, Rmult_le_compat_l; [left; apply weight_pos|].
  apply outer_subset; unfold preimage; auto.
Qed.

Lemma taken_itself A m : m < taken A itself -> holds maps E s A m.
Proof.
  unfold taken; intros H; assert (same (copy_map maps itself) identity) as equal.
  { intros p; now rewrite apply_itself, apply_identity. }
  assert (0 < ratio identity) as unit by (simpl; lra).
  rewrite (given_same S _ _ _ (pos _) unit equal) in H; unfold given in H.
  rewrite (same_weight s _ _ (pos _) unit equal), weight_identity in H; set (B := preimage _ _) in H.
  destruct (outer_limit S B (1 - outer S B - m)) as [n Hn]; [lra|]; specialize (Hn n (le_n n)).
  rewrite (meeting_mass S) in Hn; apply (holds_weaken S (fun p => ~ B p) _ m); [|intros p _|lra].
  - exists n; unfold R_dist in Hn; split_Rabs; lra.
  - unfold B, preimage; rewrite apply_identity; apply NNPP.
Qed.

Lemma splits_taken A c m : splits c m -> sum (taken A) m <= taken A c.
Proof.
  induction 1 as [c _|c target equal|u v part _ IH]; [apply taken_nonneg| |].
  - unfold taken; rewrite (given_same S _ _ _ (pos _) (pos _) equal), (same_weight s _ _ (pos _) (pos _) equal); simpl; lra.
  - rewrite sum_flat_map; apply (Rle_trans _ _ _ (sum_le _ _ _ IH)); set (g := copy_map maps (u, v)).
    rewrite (sum_equal _ (fun k => (fun f => weight s f * weight s g + given S (fun p => ~ A p) (compose g f) * -1)
      (nth k maps identity))).
    + rewrite <- (sum_letters (fun f => weight s f * weight s g + given S (fun p => ~ A p) (compose g f) * -1)).
      rewrite sum_plus, (weighted_constant S), sum_scale.
      pose proof (given_split S (fun p => ~ A p) g (pos _)); unfold taken; fold g; lra.
    + intros k _; pose proof (letter_ratio maps shrinking k); unfold taken, g, S; rewrite (given_child HG).
      rewrite <- (same_weight s _ _ (Rmult_lt_0_compat _ _ (pos _) H : 0 < ratio (compose _ _)) (pos _) (copy_child maps u v k)).
      rewrite weight_compose by auto; unfold word; ring.
Qed.

Lemma step_taken A view k next : let f := nth k maps identity in
  step G reach table ties view k = Some next -> weight s f * sum (taken (preimage f A)) next <= sum (taken A) view.
Proof.
  intros f (part & -> & each)%(step_parts HG _ to); auto; rewrite sum_flat_map, <- sum_factor.
  apply sum_le; intros [u v] le%each%(splits_taken (preimage f A)); pose proof (letter_ratio maps shrinking k) as Hf.
  eapply Rle_trans; [apply Rmult_le_compat_l; [left; apply weight_pos|exact le]|]; unfold taken, S; cbn [fst snd].
  rewrite (given_enlarged HG _ u v k).
  rewrite (same_weight s _ _ (pos _) (Rmult_lt_0_compat _ _ Hf (pos _) : 0 < ratio (compose _ _)) (copy_enlarged maps shrinking u v k)).
  rewrite weight_compose by auto; unfold preimage, f; lra.
Qed.

Variable U : R.
Hypothesis U_pos : 0 < U.

(** In this view, the ball has an inverse density below U. *)
Definition is_dense (view : list copy) (x : point) (d : R) : Prop :=
  Rpower (2 * d) s < U * sum (taken (inside (Ball x d))) view.

Lemma dense_among view other x d : are_among other view = true -> is_dense other x d -> is_dense view x d.
Proof. intros ?%(sum_among (taken (inside (Ball x d)))); [unfold is_dense; nra|apply taken_nonneg]. Qed.

Lemma dense_step view k next x d : let f := nth k maps identity in
  step G reach table ties view k = Some next -> 0 < d -> is_dense next x d -> is_dense view (apply f x) (ratio f * d).
Proof.
  intros f le%(step_taken (inside (Ball (apply f x) (ratio f * d)))) ?; fold f in le.
  pose proof (letter_ratio maps shrinking k) as Hf; fold f in Hf; unfold is_dense; rewrite power_scale by easy.
  set (A := inside (Ball (apply f x) _)) in *; pose proof (@weight_pos s f); fold (weight s f).
  assert (sum (taken (inside (Ball x d))) next <= sum (taken (preimage f A)) next).
  { apply sum_le; intros; apply taken_subset; unfold preimage, A, inside; simpl; intros; rewrite distance_apply; nra. }
  intros; apply Rlt_le_trans with (weight s f * (U * sum (taken (preimage f A)) next)); [|nra].
  apply Rmult_lt_compat_l; nra.
Qed.

Lemma dense_in_views views from : 0 < from -> (forall f, In f maps -> from <= ratio f * to) ->
  is_closed G reach table ties (fun next view => are_among view next) views = true ->
  (forall view x d, In view views -> E x -> from <= d <= to -> is_dense view x d) ->
  forall view x d, In view views -> E x -> 0 < d <= to -> is_dense view x d.
Proof.
  intros ? window closed cover; destruct (largest_ratio maps shrinking) as (q & Hq & most).
  intros view x d Hview Hx range; destruct (powers_vanish q from d) as [n Hn]; try lra.
  revert view x d Hview Hx range Hn; induction n; intros view x d Hview Hx range Hn;
    (destruct (Rle_dec from d); [apply cover; auto; lra|]); simpl in Hn; [lra|].
  destruct (backward _ _ _ S x Hx) as (f & y & Hf & ? & ->), (shrinking f Hf).
  specialize (window f Hf); specialize (most f Hf); destruct (In_nth _ _ identity Hf) as (k & Hk & letter).
  assert (exists e, d = ratio f * e) as [e ->] by (exists (d / ratio f); field; lra); assert (0 < e) by nra.
  destruct (closed_step HG _ _ _ _ _ _ _ closed Hview Hk) as (next & smaller & stepped & ? & inside).
  rewrite <- letter; apply (dense_step _ _ _ _ _ stepped); auto; apply (dense_among _ _ _ _ inside), IHn; auto; nra.
Qed.

(** The points of the cylinder that the letters name are typical. *)
Lemma typical_by_entry views entry : 0 < to ->
  (forall view x d, In view views -> E x -> 0 < d <= to -> is_dense view x d) ->
  leads G reach table ties views [itself] entry = true ->
  exists delta m, 0 < delta /\ 0 < m /\ holds maps E s (typical maps E s U delta) m.
Proof.
  intros ? all; enough (forall view, leads G reach table ties views view entry = true -> exists delta m,
    0 < delta /\ 0 < m /\ holds maps E s (fun x => forall d, 0 < d <= delta -> is_dense view x d) m) as some.
  { intros (delta & m & ? & ? & held)%some; exists delta, m; do 2 (split; [easy|]).
    apply (holds_weaken S _ _ _ _ held); [|lra]; intros x _ each d dense%each; apply taken_itself.
    unfold is_dense in dense; simpl in dense; assert (U * (Rpower (2 * d) s / U) = Rpower (2 * d) s) by (field; lra); nra. }
  induction entry as [|k entry IH]; cbn [leads]; intros view test.
  - apply existsb_exists in test as (other & ? & ?); exists to, 1; split; [easy|split; [lra|]].
    apply holds_all; [lra|]; eauto using dense_among.
  - destruct (Nat.ltb_spec k (length (tiles G))) as [Hk|]; [rewrite (letters HG) in Hk|easy].
    destruct step as [next|] eqn:stepped; [|easy]; destruct (IH _ test) as (delta & m & ? & ? & held).
    pose proof (letter_ratio maps shrinking k); set (f := nth k maps identity) in *; pose proof (@weight_pos s f).
    exists (ratio f * delta), (weight s f * m); do 2 (split; [nra|]); apply (holds_piece S); [now apply nth_In|].
    apply (holds_weaken S _ _ _ _ held); [|lra]; intros x _ each d ?.
    assert (exists e, d = ratio f * e) as [e ->] by (exists (d / ratio f); field; lra); assert (0 < e) by nra.
    apply (dense_step _ _ _ _ _ stepped); auto; apply each; nra.
Qed.

End Sound.
