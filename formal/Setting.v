(** * What the checkers with views share: the maps, the bounds, a polygon and the links *)

From Packcert Require Export Ties Views.

(** The point that is a share [t] of the way from corner a to corner b, and then [u] of the way to c. *)
Record blend := Blend { corner_a : nat; corner_b : nat; corner_c : nat; share_t : Z; share_u : Z }.

(** Every number here is in fixed point. The first fields are as in [Checker.v]. *)
Record setting := Setting {
  rough_maps : list rough_map;
  rough_lower : Z; rough_upper : Z;
  dimension_from : Z; dimension_to : Z;
  disc_centre : Z * Z; disc_radius : Z;
  window_from : Z; window_to : Z;
  (** E is within [pad] of the polygon. [blends] has a point of it near each image of a corner. *)
  polygon : list (Z * Z); pad : Z; blends : list (list blend);
  table : list (copy * links);
  (** Whether the maps are homotheties of one ratio, and which copies are one map. *)
  translates : bool; ties : list (copy * copy)
}.

(** The type of a field, for an exported file. *)
Definition field_type {record T} (field : record -> T) : Type := T.

Definition box_of (p : Z * Z) : box := (of_fixed (fst p), of_fixed (snd p)).
Definition point_of (p : Z * Z) : point := (fixed (fst p), fixed (snd p)).

Definition mixed (t : Z) (p q : box) : box :=
  let t := of_fixed t in (add (fst p) (mul t (sub (fst q) (fst p))), add (snd p) (mul t (sub (snd q) (snd p)))).

Definition is_share (t : Z) : bool := andb (0 <=? t)%Z (t <=? scale)%Z.

Fixpoint all2 {A B} (test : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with [], _ => true | a :: l, b :: m => test a b &&& all2 test l m | _, [] => false end.

Definition is_kept (h : setting) (tiles : list tile) : bool :=
  all2 (fun t => all2 (fun q b =>
    let corner k := box_of (nth k (polygon h) q) in
    let near := mixed (share_u b) (mixed (share_t b) (corner (corner_a b)) (corner (corner_b b))) (corner (corner_c b)) in
    is_share (share_t b) &&& is_share (share_u b) &&&
    less (span near (put t (box_of q))) (mul (sub one (size t)) (of_fixed (pad h)))) (polygon h)) tiles (blends h).

Definition ground_of (h : setting) : ground :=
  let pad := of_fixed (pad h) in
  Ground (map tile_of (map piece_of (rough_maps h)))
    (Figure (map box_of (polygon h)) (I.join (I.neg pad) pad) (box_of (disc_centre h)))
    (I.join (of_fixed (dimension_from h)) (of_fixed (dimension_to h))).

Definition has_ground (h : setting) (G : ground) : bool :=
  is_system (rough_maps h) (dimension_from h) (disc_centre h) (disc_radius h) &&&
  (0 <? length (polygon h))%nat &&& less zero (of_fixed (pad h)) &&& is_kept h (tiles G).

(** The setting is about these maps and these bounds. *)
Definition is_about (h : setting) (maps : list similitude) (lower upper : R) : Prop :=
  Forall2 (describes (fixed (dimension_from h)) (fixed (dimension_to h))) (rough_maps h) maps /\
  approximates (rough_lower h) lower /\ approximates (rough_upper h) upper.

(** What intervals cannot show, and the exported file proves by algebra. *)
Definition is_exact (h : setting) (maps : list similitude) : Prop :=
  (translates h = true -> Forall (homothety (ratio (hd identity maps))) maps) /\ are_tied maps (ties h).

(** ** Soundness *)

Lemma box_of_has p : box_has (box_of p) (point_of p).
Proof. split; apply has_fixed. Qed.

Lemma mixed_has t a b p q : box_has a p -> box_has b q -> box_has (mixed t a b) (mix (fixed t) p q).
Proof. intros [] []; split; simpl; enclosed. Qed.

Lemma is_share_correct t : is_share t = true -> 0 <= fixed t <= 1.
Proof. intros [?%Zle_bool_imp_le%IZR_le ?%Zle_bool_imp_le%IZR_le]%andb_prop; unfold fixed, scale in *; lra. Qed.

Lemma all2_correct {A B C} (related : A -> C -> Prop) (test : A -> B -> bool) l k :
  Forall2 related l k -> forall m, all2 test l m = true -> forall c, In c k -> exists a b, related a c /\ test a b = true.
Proof. induction 1; [easy|]; intros [|b m] ? c [<-|]; simpl in *; try easy; passed; eauto. Qed.

Lemma listed {A B} (f : A -> B) l : Forall2 (fun a b => In a l /\ b = f a) l (map f l).
Proof.
  generalize (incl_refl l); generalize l at 2 3; induction l; intros m; [constructor|].
  intros []%incl_cons_inv; constructor; auto.
Qed.

Lemma ground_correct h maps E s : self_similar maps E s -> bounded E ->
  fixed (dimension_from h) <= s <= fixed (dimension_to h) ->
  Forall2 (encloses s) (map piece_of (rough_maps h)) maps ->
  has_ground h (ground_of h) = true -> ground_has (ground_of h) maps E s.
Proof.
  intros S ? ? related test; unfold has_ground in test; passed; assert (0 < fixed (pad h)) by tested.
  assert (Forall2 (tile_has s) (tiles (ground_of h)) maps) as Htiles.
  { generalize (contracting _ _ _ S); clear - related; simpl; induction related; constructor; simpl in *; auto using tile_of_has. }
  split; auto; [eapply has_between; eauto using has_fixed|].
  exists (map point_of (polygon h)), (fixed (pad h)), (point_of (disc_centre h)); cbn [ground_of outline corners margin middle].
  split; [generalize (polygon h); induction l; constructor; auto using box_of_has|].
  split; [lra|]; split; [apply has_join, has_fixed|]; split; [apply has_join_left, has_neg, has_fixed|].
  split; [apply box_of_has|]; apply (attractor_within S); auto; [now destruct (polygon h)| |lra].
  intros f x Hf Hx; match goal with H : is_kept _ _ = true |- _ =>
    destruct (all2_correct _ _ _ _ Htiles _ H f Hf) as (t & row & [] & each) end.
  destruct (all2_correct _ _ _ _ (listed point_of _) _ each x Hx) as (q & b & [Hq ->] & near); cbv beta zeta in near; passed.
  set (corner k := point_of (nth k (polygon h) q)).
  assert (forall k, within (map point_of (polygon h)) 0 (corner k)).
  { intros k; apply within_corner, (in_map point_of); now destruct (nth_in_or_default k (polygon h) q) as [| ->]. }
  apply within_weaken with (0 + distance (mix (fixed (share_u b))
    (mix (fixed (share_t b)) (corner (corner_a b)) (corner (corner_b b))) (corner (corner_c b))) (apply f (point_of q))).
  - apply within_near; auto using within_mix, is_share_correct.
  - rewrite Rplus_0_l; left; match goal with H : less (span _ _) _ = true |- _ => apply (less_correct _ _ _ _ H) end; [|enclosed].
    apply has_span; unfold corner; auto using mixed_has, put_has, box_of_has.
Qed.

Theorem setting_sound h maps lower upper : is_about h maps lower upper -> has_ground h (ground_of h) = true ->
  (exists E, is_attractor maps E) /\ (exists s, is_dimension maps s) /\
  forall E s, is_attractor maps E -> is_dimension maps s ->
    ground_has (ground_of h) maps E s /\ 0 < s /\ fixed (dimension_from h) <= s <= fixed (dimension_to h) /\
    Forall2 (encloses s) (map piece_of (rough_maps h)) maps /\
    forall p, E p -> distance (point_of (disc_centre h)) p <= fixed (disc_radius h).
Proof.
  intros [Hmaps _] grounded; pose proof grounded as parts; unfold has_ground in parts; passed.
  edestruct system_sound as (? & ? & facts); [eassumption..|]; do 2 (split; [easy|]).
  intros E s HE (? & ? & ? & ? & ?)%(facts E); [|easy]; split; [apply ground_correct; auto; apply HE|auto].
Qed.
