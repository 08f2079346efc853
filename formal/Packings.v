(** * Packings: joining them, mapping them, and bounds on their values *)

From Packcert Require Export Basics.

Lemma pairs_app {A} (P : A -> A -> Prop) l m :
  ForallOrdPairs P l -> ForallOrdPairs P m -> (forall a b, In a l -> In b m -> P a b) ->
  ForallOrdPairs P (l ++ m).
Proof.
  induction 1; simpl; intros; auto.
  constructor; auto; apply Forall_app; split; auto; apply Forall_forall; auto.
Qed.

Lemma packing_nil delta A : is_packing delta A [].
Proof. split; constructor. Qed.

Lemma packing_cons delta (A : set) b l :
  is_packing delta A (b :: l) <->
  A (centre b) /\ 0 < 2 * radius b <= delta /\ (forall a, In a l -> disjoint b a) /\
  is_packing delta A l.
Proof.
  rewrite <- Forall_forall; unfold is_packing; split.
  - intros [H1 H2]; inversion H1; inversion H2; tauto.
  - intuition constructor; auto.
Qed.

Lemma packing_member delta (A : set) l b :
  is_packing delta A l -> In b l -> A (centre b) /\ 0 < 2 * radius b <= delta.
Proof. intros [H _]; revert b; now apply Forall_forall. Qed.

Lemma packing_weaken d delta (A B : set) l :
  is_packing d A l -> d <= delta -> (forall p, A p -> B p) -> is_packing delta B l.
Proof.
  intros [H1 H2] le sub; split; auto.
  revert H1; apply Forall_impl; intuition (auto; lra).
Qed.

Lemma packing_app delta A l m :
  is_packing delta A l -> is_packing delta A m ->
  (forall a b, In a l -> In b m -> disjoint a b) -> is_packing delta A (l ++ m).
Proof. intros [] [] ?; split; [now apply Forall_app|now apply pairs_app]. Qed.

Lemma value_nonneg s l : 0 <= value s l.
Proof. apply sum_nonneg; left; apply power_pos. Qed.

Lemma value_cons s b l : value s (b :: l) = Rpower (2 * radius b) s + value s l.
Proof. reflexivity. Qed.

Lemma value_app s l m : value s (l ++ m) = value s l + value s m.
Proof. apply sum_app. Qed.

Lemma far_disjoint a b : radius a + radius b < distance (centre a) (centre b) -> disjoint a b.
Proof. unfold disjoint, inside; intros H p ? ?; via (centre a) p (centre b); lra. Qed.

Definition image (f : similitude) (A : set) : set := fun p => exists q, A q /\ p = apply f q.

Definition ball_image (f : similitude) (b : ball) : ball := Ball (apply f (centre b)) (ratio f * radius b).

Lemma packing_image s f delta A l :
  0 < ratio f -> is_packing delta A l ->
  is_packing (ratio f * delta) (image f A) (map (ball_image f) l) /\
  value s (map (ball_image f) l) = Rpower (ratio f) s * value s l.
Proof.
  intros Hr H.
  assert (forall b p, inside (ball_image f b) p -> inside b (undo f p)) as back.
  { unfold inside; simpl; intros b p; rewrite distance_sym, distance_undo, distance_sym by easy; nra. }
  induction l as [|b l IH]; simpl map.
  - split; [apply packing_nil|unfold value; simpl; ring].
  - apply packing_cons in H as (Hb & Hd & apart & Hl); destruct (IH Hl) as [IH1 IH2]; split.
    + apply packing_cons; repeat apply conj; try apply IH1; simpl; try nra; [now exists (centre b)|].
      intros a (c & <- & Hc)%in_map_iff p ? ?; apply (apart c Hc (undo f p)); auto.
    + rewrite !value_cons, IH2; simpl; rewrite power_scale by lra; ring.
Qed.

(** Every packing at this scale has at most this value. *)
Definition packs_at_most (s delta : R) (A : set) (t : R) : Prop :=
  forall l, is_packing delta A l -> value s l <= t.

(** At every scale, some packing has at least this value. *)
Definition packs_at_least (s : R) (A : set) (t : R) : Prop :=
  forall delta, 0 < delta -> exists l, is_packing delta A l /\ t <= value s l.

Lemma at_most_weaken s d delta (A B : set) t u :
  packs_at_most s delta B t -> d <= delta -> (forall p, A p -> B p) -> t <= u ->
  packs_at_most s d A u.
Proof. intros H le sub ? l Hl; specialize (H l (packing_weaken _ _ _ _ _ Hl le sub)); lra. Qed.

Lemma at_most_nonneg s delta A t : packs_at_most s delta A t -> 0 <= t.
Proof. intros H; apply (H []), packing_nil. Qed.

Lemma at_most_empty s delta : packs_at_most s delta (fun _ => False) 0.
Proof. intros [|b l]; [right; reflexivity|now intros []%packing_cons]. Qed.

Lemma at_most_union s delta (A B : set) t u :
  packs_at_most s delta A t -> packs_at_most s delta B u ->
  packs_at_most s delta (fun p => A p \/ B p) (t + u).
Proof.
  intros HA HB l H.
  enough (exists a b, is_packing delta A a /\ is_packing delta B b /\ incl a l /\ incl b l /\
                      value s l = value s a + value s b) as (a & b & ?%HA & ?%HB & ?) by lra.
  induction l as [|c l IH].
  - exists [], []; do 4 (split; [auto using packing_nil, incl_refl|]); unfold value; simpl; ring.
  - apply packing_cons in H as (Hc & Hd & apart & Hl).
    destruct (IH Hl) as (a & b & Ha & Hb & Ia & Ib & sums).
    destruct Hc; [exists (c :: a), b|exists a, (c :: b)]; rewrite packing_cons, !value_cons;
      intuition (auto with datatypes; lra).
Qed.
