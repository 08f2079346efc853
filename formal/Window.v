(** * The window theorem, for the premeasure *)

From Packcert Require Export Mass Packings.

Section Window.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).

Notation holds := (holds maps E s).

(** ** From above: disjoint balls have a total mass of at most 1 *)

(** The inverse density of this ball is at most [U]. *)
Definition dense (U : R) (x : point) (d : R) : Prop :=
  holds (inside (Ball x d)) (Rpower (2 * d) s / U).

(** A ball below the window is the image of a larger one. *)
Lemma dense_below U from to :
  0 < from -> (forall f, In f maps -> from <= ratio f * to) ->
  (forall x d, E x -> from <= d <= to -> dense U x d) ->
  forall x d, E x -> 0 < d <= to -> dense U x d.
Proof.
  intros pos fits window; destruct (largest_ratio maps (contracting _ _ _ S)) as (q & Hq & most).
  enough (forall n x d, E x -> 0 < d <= to -> from * q ^ n <= d -> dense U x d) as H.
  { intros x d Hx Hd; destruct (powers_vanish q from d) as [n Hn]; try lra; apply (H n); auto; lra. }
  induction n; simpl; intros x d Hx Hd large; [apply window; auto; lra|].
  destruct (Rle_dec from d); [apply window; auto; lra|].
  destruct (backward _ _ _ S x Hx) as (f & y & Hf & Hy & ->).
  destruct (contracting _ _ _ S f Hf); specialize (fits f Hf); specialize (most f Hf).
  assert (exists e, d = ratio f * e) as [e ->] by (exists (d / ratio f); field; lra).
  assert (0 < e) by nra.
  unfold dense, Rdiv; rewrite power_scale, Rmult_assoc by lra; apply (holds_piece S); auto.
  eapply (holds_weaken S); [apply (IHn y e); auto; nra| |apply Rle_refl].
  unfold preimage, inside; simpl; intros p _; rewrite distance_apply by easy; nra.
Qed.

Theorem packings_from_above (A : set) U to :
  0 < U -> (forall x d, A x -> 0 < d <= to -> dense U x d) -> packs_at_most s (2 * to) A U.
Proof.
  intros pos all l H.
  enough (holds (fun p => exists b, In b l /\ inside b p) (value s l / U))
    as le%(holds_at_most_one S) by (assert (value s l / U * U = value s l) by (field; lra); nra).
  induction l as [|[x d] l IH]; [apply (holds_nothing S); unfold value; simpl; lra|].
  apply packing_cons in H as (Hx & Hd & apart & Hl); simpl in Hx, Hd.
  eapply (holds_weaken S); [apply (holds_union S); [apply (all x d); auto; lra|apply IH, Hl|]| |].
  - intros p Hp (b & Hb & Hbp); apply (apart b Hb p); auto.
  - simpl; intros p _ [|(b & ? & ?)]; eauto.
  - rewrite value_cons; simpl; lra.
Qed.

(** ** From below: the set is tiled by copies of one ball *)

(** Some balls about E are _safe_: their images are safe, and those in different pieces are disjoint. *)
Definition apart (safe : ball -> Prop) (f g : similitude) : Prop :=
  forall a b, E (centre a) -> E (centre b) -> safe a -> safe b -> disjoint (ball_image f a) (ball_image g b).

Variable safe : ball -> Prop.
Hypothesis safe_image : forall f b, In f maps -> E (centre b) -> 0 < radius b -> safe b -> safe (ball_image f b).
Hypothesis separated : ForallOrdPairs (apart safe) maps.

(** Safe balls pack A at this scale, with at least the value t. *)
Let packs (delta : R) (A : set) (t : R) : Prop :=
  exists l, is_packing delta A l /\ Forall safe l /\ t <= value s l.

Let packs_weaken d delta (A B : set) t u :
  packs d A t -> d <= delta -> (forall p, A p -> B p) -> u <= t -> packs delta B u.
Proof. intros (l & Hl & ? & ?) ? ? ?; exists l; split; [now apply (packing_weaken _ _ _ _ _ Hl)|split; [easy|lra]]. Qed.

Let packs_nothing delta A t : t <= 0 -> packs delta A t.
Proof. exists []; split; [apply packing_nil|now split]. Qed.

(** Packings of the pieces join. *)
Lemma join_pieces (A : set) (v : similitude -> R) d delta :
  (forall f, In f maps -> ratio f * d <= delta) ->
  (forall f, In f maps -> packs d (fun p => E p /\ A (apply f p)) (v f)) ->
  packs delta (fun p => E p /\ A p) (sum (fun f => weight s f * v f) maps).
Proof.
  intros small each.
  enough (forall fs, ForallOrdPairs (apart safe) fs -> incl fs maps -> exists l,
    is_packing delta (fun p => E p /\ A p) l /\ sum (fun f => weight s f * v f) fs <= value s l /\
    forall b, In b l -> safe b /\ exists f a, In f fs /\ E (centre a) /\ safe a /\ b = ball_image f a) as H.
  { destruct (H maps separated (incl_refl _)) as (l & ? & ? & all); exists l.
    split; [easy|split; [apply Forall_forall, all|easy]]. }
  induction 1 as [|f fs far _ IH].
  - exists []; split; [apply packing_nil|split; [apply Rle_refl|easy]].
  - intros [Hf sub]%incl_cons_inv; destruct (IH sub) as (l & Hl & vl & placed).
    destruct (each f Hf) as (k & Hk & kept & vk), (contracting _ _ _ S f Hf) as [pos one].
    destruct (packing_image s f _ _ _ pos Hk) as (Hm & vm); rewrite Forall_forall in kept, far.
    exists (map (ball_image f) k ++ l); split; [|split].
    + apply packing_app; auto.
      * apply (packing_weaken _ _ _ _ _ Hm); auto.
        intros p (q & [] & ->); auto using (forward _ _ _ S).
      * intros ? ? (a & <- & Ha)%in_map_iff (_ & g & b & ? & ? & ? & ->)%placed.
        apply far; auto; apply (packing_member _ _ _ _ Hk Ha).
    + rewrite value_app, vm; simpl; unfold weight at 1; pose proof (power_pos (ratio f) s); nra.
    + intros b [(a & <- & Ha)%in_map_iff|(? & g & a & ? & ?)%placed]%in_app_or; [|simpl; eauto 6].
      destruct (packing_member _ _ _ _ Hk Ha) as [[] ?]; split; [apply safe_image; auto; lra|simpl; eauto 8].
Qed.

(** So one packing gives its value at every scale. *)
Lemma at_every_scale d t : packs d E t -> forall delta, 0 < delta -> packs delta E t.
Proof.
  intros Hl; destruct (largest_ratio maps (contracting _ _ _ S)) as (q & Hq & most).
  enough (forall n, packs (Rabs d * q ^ n) E t) as H.
  { intros delta pos; destruct (powers_vanish q (Rabs d) delta) as [n Hn]; try lra.
    apply (packs_weaken _ _ _ _ _ _ (H n)); auto; lra. }
  induction n; simpl; [apply (packs_weaken _ _ _ _ _ _ Hl); auto; pose proof (Rle_abs d); lra|].
  eapply packs_weaken; [apply (join_pieces (fun _ => True) (fun _ => t) (Rabs d * q ^ n))|apply Rle_refl|tauto|].
  - intros f ?%most; assert (0 <= Rabs d * q ^ n) by (apply Rmult_le_pos; [apply Rabs_pos|apply pow_le; lra]); nra.
  - intros; apply (packs_weaken _ _ _ _ _ _ IHn); auto; lra.
  - rewrite (weighted_constant S); lra.
Qed.

(** A part of the set packs in proportion to its mass. *)
Lemma pack_part v A m delta :
  0 <= v -> 0 < delta -> packs delta E v -> holds A m -> packs delta (fun p => E p /\ A p) (v * m).
Proof.
  intros pos ? whole [n Hn].
  enough (packs delta (fun p => E p /\ A p) (v * mass maps E s n A)) as enough.
  { apply (packs_weaken _ _ _ _ _ _ enough); auto; nra. }
  clear Hn; revert A; induction n; intros A; simpl.
  - destruct ClassicalEpsilon.excluded_middle_informative; [|apply packs_nothing; lra].
    apply (packs_weaken _ _ _ _ _ _ whole); auto; lra.
  - eapply packs_weaken; [apply (join_pieces A (fun f => v * mass maps E s n (preimage f A)) delta)|apply Rle_refl|auto|].
    + intros f []%(contracting _ _ _ S); nra.
    + intros f _; apply (IHn (preimage f A)).
    + rewrite Rmult_comm, <- sum_scale; apply sum_le; intros; lra.
Qed.

(** A safe ball of radius [d] about [x], such that all but the mass [m] is beyond a larger radius. *)
Theorem packings_from_below x d beyond m t :
  E x -> 0 < d < beyond -> safe (Ball x d) -> 0 < m <= 1 ->
  holds (fun p => beyond < distance x p) (1 - m) ->
  t < Rpower (2 * d) s / m -> packs_at_least s E t.
Proof.
  intros Hx Hd own Hm rest below; set (V := Rpower (2 * d) s / m) in *.
  assert (V * m = Rpower (2 * d) s) as HV by (unfold V; field; lra).
  assert (0 < V) by (pose proof (power_pos (2 * d) s); nra).
  destruct (smaller_than_both d (beyond - d)) as (e & He & ? & ?); try lra.
  enough (forall n, (1 - m) ^ n <= 1 /\ packs e E (V - V * (1 - m) ^ n)) as all.
  { destruct (powers_vanish (1 - m) V (V - t)) as [n Hn]; try lra.
    intros delta (l & ? & _ & ?)%(at_every_scale _ _ (proj2 (all n))); exists l; split; auto; lra. }
  induction n as [|n [small IH]]; simpl; [split; [|apply packs_nothing]; lra|].
  split; [nra|]; apply (at_every_scale (2 * d)); auto.
  destruct (pack_part _ _ _ _ (ltac:(nra) : 0 <= V - V * (1 - m) ^ n) He IH rest) as (l & Hl & ? & vl).
  exists (Ball x d :: l); split; [|split; [now constructor|rewrite value_cons; simpl; nra]].
  apply packing_cons; simpl; split; [easy|split; [lra|split]].
  - intros b Hb; destruct (packing_member _ _ _ _ Hl Hb); apply far_disjoint; simpl; lra.
  - apply (packing_weaken _ _ _ _ _ Hl); [lra|tauto].
Qed.

End Window.

Arguments dense : clear implicits.
Arguments apart : clear implicits.
