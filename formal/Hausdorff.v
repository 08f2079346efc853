(** * The checker for the Hausdorff measure, and that its bounds hold *)

From Packcert Require Export Ties Cases Views OneSet.

(** The point that is a share [t] of the way from corner a to corner b, and then [u] of the way to c. *)
Record blend := Blend { corner_a : nat; corner_b : nat; corner_c : nat; share_t : Z; share_u : Z }.

(** Every number here is in fixed point. The first fields are as in [Checker.v]. *)
Record hints := Hints {
  rough_maps : list rough_map;
  rough_lower : Z; rough_upper : Z;
  dimension_from : Z; dimension_to : Z;
  disc_centre : Z * Z; disc_radius : Z;
  window_from : Z; window_to : Z;
  (** E is within [pad] of the polygon. [blends] has a point of it near each image of a corner. *)
  polygon : list (Z * Z); pad : Z; blends : list (list blend);
  (** The set of the upper bound. *)
  best_set : packed; best_diameter : Z;
  (** Whether the maps are homotheties of one ratio, and which copies are one map. *)
  translates : bool; ties : list (copy * copy);
  table : list (copy * links);
  alone : cases;
  views : list (list copy * cases)
}.

(** The type of a field, for an exported file. *)
Definition field_type {T} (field : hints -> T) : Type := T.

Definition box_of (p : Z * Z) : box := (of_fixed (fst p), of_fixed (snd p)).
Definition point_of (p : Z * Z) : point := (fixed (fst p), fixed (snd p)).

Definition mixed (t : Z) (p q : box) : box :=
  let t := of_fixed t in (add (fst p) (mul t (sub (fst q) (fst p))), add (snd p) (mul t (sub (snd q) (snd p)))).

Definition is_share (t : Z) : bool := andb (0 <=? t)%Z (t <=? scale)%Z.

Fixpoint all2 {A B} (test : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with [], _ => true | a :: l, b :: m => test a b &&& all2 test l m | _, [] => false end.

Definition is_kept (h : hints) (tiles : list tile) : bool :=
  all2 (fun t => all2 (fun q b =>
    let corner k := box_of (nth k (polygon h) q) in
    let near := mixed (share_u b) (mixed (share_t b) (corner (corner_a b)) (corner (corner_b b))) (corner (corner_c b)) in
    is_share (share_t b) &&& is_share (share_u b) &&&
    less (span near (put t (box_of q))) (mul (sub one (size t)) (of_fixed (pad h)))) (polygon h)) tiles (blends h).

Definition ground_of (h : hints) : ground :=
  let pad := of_fixed (pad h) in
  Ground (map tile_of (map piece_of (rough_maps h)))
    (Figure (map box_of (polygon h)) (I.join (I.neg pad) pad) (box_of (disc_centre h)))
    (I.join (of_fixed (dimension_from h)) (of_fixed (dimension_to h))).

Definition has_ground (h : hints) (G : ground) : bool :=
  is_system (rough_maps h) (dimension_from h) (disc_centre h) (disc_radius h) &&&
  (0 <? length (polygon h))%nat &&& less zero (of_fixed (pad h)) &&& is_kept h (tiles G).

Definition has_upper (h : hints) (G : ground) : bool :=
  let set := hd (Plan Uint63.max_int true []) (read_plans (length (tiles G)) (best_set h)) in
  let (d, m) := (of_fixed (best_diameter h), mass_of G depth set) in
  less zero d &&& less zero m &&& less (power d (exponent G)) (mul (about (rough_upper h)) m) &&& is_narrow G d set.

Definition has_lower (h : hints) (G : ground) : bool :=
  let '(L, from, to) := (about (rough_lower h), of_fixed (window_from h), of_fixed (window_to h)) in
  let solves alone view tree := solves G L (translates h) alone tree view [itself] [] from to in
  less zero L &&& less zero from &&& less zero to &&& all (fun t => less from (mul (size t) to)) (tiles G) &&&
  solves false [itself] (alone h) &&&
  existsb (are_among [itself]) (map fst (views h)) &&&
  is_closed G to (table h) (ties h) (map fst (views h)) &&&
  forallb (fun view => solves true (fst view) (snd view)) (views h).

Definition check (h : hints) : bool :=
  let G := ground_of h in has_ground h G &&& has_upper h G &&& has_lower h G.

(** The hints are about these maps and these bounds. *)
Definition is_about (h : hints) (maps : list similitude) (lower upper : R) : Prop :=
  Forall2 (describes (fixed (dimension_from h)) (fixed (dimension_to h))) (rough_maps h) maps /\
  approximates (rough_lower h) lower /\ approximates (rough_upper h) upper.

(** What intervals cannot show, and the exported file proves by algebra. *)
Definition is_exact (h : hints) (maps : list similitude) : Prop :=
  (translates h = true -> Forall (homothety (ratio (hd identity maps))) maps) /\ are_tied maps (ties h).

(** ** Soundness *)

Local Opaque depth.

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

Section Bounds.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Hypotheses (s_pos : 0 < s) (E_closed : closed E) (E_bounded : bounded E).

Lemma upper_correct h U : has (about (rough_upper h)) U -> has_upper h G = true ->
  forall delta, 0 < delta -> covered s delta E U.
Proof.
  intros ? test; cbv beta iota zeta delta [has_upper] in test; set (set := hd _ _) in test; passed.
  destruct (mass_of_correct HG depth set) as (m & ? & ?); pose proof (has_exponent _ _ _ _ HG).
  apply (covered_by_one_set S E_bounded (region (maps := maps) (E := E) set) (fixed (best_diameter h)) m);
    auto; try tested; eapply (is_narrow_correct HG); eauto using has_fixed.
Qed.

Lemma lower_correct h L : has (about (rough_lower h)) L -> is_exact h maps -> has_lower h G = true ->
  exists scale, 0 < scale /\ forall total, costs s scale E total -> L <= total.
Proof.
  intros HL [homotheties tied] test; cbv beta iota zeta delta [has_lower] in test; passed.
  set (from := fixed (window_from h)); set (to := fixed (window_to h)).
  assert (has (of_fixed (window_from h)) from) as Hfrom by apply has_fixed.
  assert (has (of_fixed (window_to h)) to) as Hto by apply has_fixed.
  assert (0 < L) as pos by tested; assert (0 < from) by tested; assert (0 < to) by tested.
  exists (to / 2); split; [lra|]; apply (costs_at_least S); auto; intros A d ? narrow.
  destruct (classic (exists p, E p /\ A p)) as [met|].
  2: { rewrite outer_missed by eauto; pose proof (power_pos d s); lra. }
  match goal with H : existsb _ _ = true |- _ => apply existsb_exists in H as (view & ? & has_itself) end.
  apply Rle_trans with (L * viewed HG A view).
  { apply Rmult_le_compat_l; [lra|].
    refine (Rle_trans _ _ _ _ (sum_among _ _ (fun c => given_nonneg S A (copy_map maps c)) _ has_itself)).
    cbn [sum fold_right]; rewrite (given_same S A _ identity).
    - unfold given; rewrite weight_identity, Rmult_1_l, Rplus_0_r; apply outer_subset.
      intros p; unfold preimage; now rewrite apply_identity.
    - apply copy_ratio, (contracting _ _ _ S).
    - simpl; lra.
    - intros p; now rewrite apply_itself, apply_identity. }
  apply (every_set HG _ to (table h) (ties h) Hto (tied (contracting _ _ _ S)) (map fst (views h)) from); auto; [| |lra].
  { intros f Hf; match goal with H : all _ _ = true |- _ =>
      destruct (all_correct _ _ _ _ (has_tiles _ _ _ _ HG) H f Hf) as (t & [] & ?) end; left; tested. }
  clear dependent A; clear dependent view; clear dependent d.
  intros ? A d ([view tree] & <- & listed)%in_map_iff (p & ? & ?) range (c & ? & narrow).
  set (U := thickened ((d - c) / 2) A); assert (diameter_at_most d U) as HU.
  { replace d with (c + 2 * ((d - c) / 2)) at 1 by field; now apply thickened_diameter. }
  assert (forall alone view tree, (alone = true -> counts_at_most maps E s [itself] U (Rpower d s / L)) ->
    solves G (about (rough_lower h)) (translates h) alone tree view [itself] []
      (of_fixed (window_from h)) (of_fixed (window_to h)) = true ->
    counts_at_most maps E s view U (Rpower d s / L)) as solved.
  { intros ? ? ? ?; eapply (solves_correct HG); eauto.
    intros ? [<-|[]]; exists p; rewrite apply_itself; split; auto; exists p; rewrite distance_self; split; [easy|lra]. }
  replace (Rpower d s) with (L * (Rpower d s / L)) by (field; lra); apply Rmult_le_compat_l; [lra|].
  apply (counts_bound_given S E_bounded _ _ ((d - c) / 2)); [lra|]; apply (solved true _ tree).
  - intros _; now apply (solved false _ (alone h)).
  - match goal with H : forallb _ _ = true |- _ => exact (proj1 (forallb_forall _ _) H _ listed) end.
Qed.

End Bounds.

Theorem check_sound h maps lower upper :
  is_about h maps lower upper -> is_exact h maps -> check h = true ->
  hausdorff_satisfies maps (fun s H =>
    fixed (dimension_from h) <= s <= fixed (dimension_to h) /\ lower <= H <= upper).
Proof.
  intros (Hmaps & HL%has_about & HU%has_about) exact test; cbv beta zeta delta [check] in test; passed.
  assert (has_ground h (ground_of h) = true) as grounded by easy; pose proof grounded as parts.
  unfold has_ground in parts; passed.
  edestruct system_sound as (? & ? & facts); [eassumption..|]; do 2 (split; [easy|]).
  intros E s HE (S & s_pos & between & Hpieces & _)%(facts E); [|easy]; destruct HE as (_ & shut & finite & _).
  pose proof (ground_correct h maps E s S finite between Hpieces grounded) as HG.
  destruct (lower_correct HG s_pos shut finite h lower) as (scale & ? & ?); auto.
  destruct (hausdorff_between s E lower upper scale) as (value & ? & ?); eauto using upper_correct.
Qed.

(** What follows from a property of s and H is a property too. *)
Lemma hausdorff_implies maps (A B : R -> R -> Prop) :
  hausdorff_satisfies maps A -> (forall s H, A s H -> B s H) -> hausdorff_satisfies maps B.
Proof. intros (? & ? & H) ?; repeat split; auto; intros E s HE (P & ? & ?)%(H E); eauto. Qed.
