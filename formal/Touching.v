(** * The checker for the packing measure of a set whose pieces touch

    It makes a cover for each view, as [Checker.v] does for a separated set. *)

From Packcert Require Import Measure.
From Packcert Require Export Neighbours Setting.

Record hints := Hints {
  base :> setting;
  (** Steps by the letters of [entry] lead to the views. *)
  views : list (list copy); entry : list nat;
  neighbours : list copy;
  (** As in [Checker.v]. The ball is far from the neighbours. *)
  ball_word : list nat; ball_radius : Z; finest : Z
}.

Section Checker.
Variables (h : hints) (G : ground).
Let pieces := map piece_of (rough_maps h).
Let origin := box_of (disc_centre h).
Let radius := of_fixed (disc_radius h).
Let to := of_fixed (window_to h).

(** The mass that some copies give to a ball, from below. Each comes with its inverse. *)
Definition weigh (copies : list (tile * tile)) (limit : interval) (x : box) (d : interval) : interval :=
  total (fun '(t, back) =>
    mul (heft t) (ball_mass pieces origin radius zero limit depth (put back x) (mul (size back) d))) copies.

Definition with_inverse (c : copy) : tile * tile := (copy_tile G c, reciprocal (copy_tile G c)).

Definition has_upper : bool :=
  let (from, U) := (of_fixed (window_from h), shrunk (about (rough_upper h))) in
  less zero from &&& less zero to &&& less zero U &&& all (fun t => less from (mul (size t) to)) (tiles G) &&&
  leads G to (table h) (ties h) (views h) [itself] (entry h) &&&
  is_closed G to (table h) (ties h) (fun next view => are_among view next) (views h) &&&
  all (fun view => cover pieces (exponent G) origin radius (weigh (map with_inverse view))
    U (of_fixed (finest h)) depth [] from to) (views h).

(** Whether a point is farther than d from a cylinder. *)
Fixpoint is_far (d : interval) (x : figure) (fuel : nat) (t : tile) : bool :=
  farther d x (figure_of G t) ||| match fuel with O => false | S fuel => all (is_far d x fuel) (children G t) end.

Definition has_lower : bool :=
  let (x, d) := (place (spell pieces (ball_word h)) (frame origin radius), of_fixed (ball_radius h)) in
  less (mul two d) to &&& are_neighbours G to (table h) (ties h) (neighbours h) &&&
  forallb (fun c => is_far (mul two d) (Figure [x] zero x) patience (copy_tile G c)) (neighbours h) &&&
  attains pieces (exponent G) origin radius (about (rough_lower h)) (of_fixed (finest h)) (ball_word h) d.

End Checker.

Definition check (h : hints) : bool :=
  let G := ground_of h in has_ground h G &&& has_lower h G &&& has_upper h G.

(** ** Soundness *)

Local Opaque depth patience.

Section Bounds.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Variable h : hints.
Hypotheses (s_pos : 0 < s) (E_bounded : bounded E) (exact : is_exact h maps).
Hypothesis Hpieces : Forall2 (encloses s) (map piece_of (rough_maps h)) maps.
Hypothesis in_disc : forall p, E p -> distance (point_of (disc_centre h)) p <= fixed (disc_radius h).
Let tied := proj2 exact (contracting _ _ _ S).
Let Hto := has_fixed (window_to h).

Lemma weigh_correct view limit xi di x d : box_has xi x -> has di d ->
  exists m, has (weigh h (map (with_inverse G) view) limit xi di) m /\ m <= sum (taken HG (inside (Ball x d))) view.
Proof.
  intros Hx Hd; induction view as [|c view (k & ? & ?)]; [exists 0; split; [apply has_zero|simpl; lra]|].
  pose proof (copy_tile_has G HG c) as Ht; destruct (reciprocal_has _ _ _ Ht), Ht; set (g := copy_map maps c) in *.
  destruct (ball_mass_correct S _ _ _ _ _ Hpieces (box_of_has _) (has_fixed _) in_disc false limit depth
    (put (reciprocal (copy_tile G c)) xi) (mul (size (reciprocal (copy_tile G c))) di) (apply (inverse g) x) (ratio (inverse g) * d))
    as (m & ? & held); [now apply put_has|enclosed|].
  exists (weight s g * m + k); split; [apply has_add; [now apply has_mul|easy]|].
  apply Rplus_le_compat; auto; apply taken_at_least, (holds_weaken S _ _ _ _ held); [|lra]; fold g; clearbody g.
  intros p _; unfold part, preimage, inside; cbn [centre radius]; rewrite apply_inverse, distance_undo by easy.
  assert (ratio g * (ratio (inverse g) * d) = d) by (simpl; field; lra); nra.
Qed.

Lemma upper_correct V : has (about (rough_upper h)) V -> has_upper h G = true ->
  exists scale, 0 < scale /\ packs_at_most s scale E V.
Proof.
  intros ? test; cbv beta iota zeta delta [has_upper] in test; passed; set (U := V - V / IZR (2 ^ 50)).
  assert (has (shrunk (about (rough_upper h))) U) as HU by (unfold shrunk, U; enclosed).
  assert (0 < U) as pos by tested; assert (0 < fixed (window_from h)) by tested; assert (0 < fixed (window_to h)) by tested.
  destruct (typical_by_entry HG _ _ (table h) _ Hto tied U pos (views h) (entry h)) as (delta & m & ? & ? & ?); auto.
  - apply (dense_in_views HG _ _ (table h) _ Hto tied U pos _ (fixed (window_from h))); auto.
    + intros f Hf; match goal with H : all _ (tiles G) = true |- _ =>
        destruct (all_correct _ _ _ _ (has_tiles _ _ _ _ HG) H f Hf) as (t & [] & ?) end; left; tested.
    + intros view x d Hview Hx Hd; rewrite <- (map_id (views h)) in Hview.
      match goal with H : all _ (views h) = true |- _ =>
        destruct (all_correct _ _ _ _ (listed _ _) H view Hview) as (? & [_ <-] & covered) end.
      eapply (cover_correct S _ _ _ _ _ _ Hpieces (has_exponent _ _ _ _ HG) (box_of_has _) (has_fixed _) s_pos in_disc
        _ _ _ _ _ _ HU (weigh_correct view) [] []) with (p := x) (t := d) in covered as (y & c & m & ? & ? & ?);
        auto using incl_nil_l, has_fixed; try lra.
      assert (sum (taken HG (inside (Ball y c))) view <= sum (taken HG (inside (Ball x d))) view); [|unfold is_dense; nra].
      apply sum_le; intros; apply taken_subset; unfold inside; simpl in *; intros q ?; via x y q; lra.
  - apply (packings_from_typical S s_pos E_bounded U delta m); auto; revert pos; unfold U.
    let n := eval compute in (2 ^ 50)%Z in change (2 ^ 50)%Z with n; lra.
Qed.

Lemma is_far_correct di d F x fuel : has di d -> figure_has F x ->
  forall t g q, tile_has s t g -> E q -> is_far G di F fuel t = true -> d < distance x (apply g q).
Proof.
  intros Hd HF; induction fuel; intros t g q Ht Hq test; cbn [is_far] in test; first_test test far; try easy;
    try solve [apply (farther_correct _ _ _ _ _ _ far Hd HF); now apply (figure_of_has G HG)].
  destruct (backward _ _ _ S q Hq) as (f & y & Hf & ? & ->); rewrite <- apply_compose.
  destruct (all_correct _ _ _ _ (children_has G HG t g Ht) test _ (in_map _ _ _ Hf)) as (c & ? & ?); eauto.
Qed.

Lemma lower_correct L : has (about (rough_lower h)) L -> has_lower h G = true -> packs_at_least s E L.
Proof.
  intros HL test; cbv beta iota zeta delta [has_lower] in test; passed; set (d := fixed (ball_radius h)).
  assert (has (of_fixed (ball_radius h)) d) as Hd by apply has_fixed.
  eapply (attains_correct S _ _ _ _ _ _ Hpieces (has_exponent _ _ _ _ HG) (box_of_has _) (has_fixed _) in_disc
    (@is_safe maps E (fixed (window_to h)) (neighbours h)) _ _ _ _ _ _ HL Hd); try eassumption.
  - now apply (safe_image HG _ _ (table h) _ Hto tied).
  - now apply (safe_apart HG _ _ (table h) _ Hto tied).
  - intros x t Hx ?; assert (2 * d < fixed (window_to h)) by tested; split; cbn [centre radius]; [lra|].
    intros c q Hc Hq; apply Rle_lt_trans with (2 * d); [lra|].
    match goal with H : forallb _ _ = true |- _ => pose proof (proj1 (forallb_forall _ _) H c Hc) as far end.
    apply is_far_correct with (3 := copy_tile_has G HG c) (5 := far); [enclosed| |easy].
    exists [x], 0, x; cbn [corners margin middle]; rewrite Ropp_0.
    auto 8 using has_zero, Rle_refl, within_corner with datatypes.
Qed.

End Bounds.

Theorem check_sound (h : hints) maps lower upper :
  is_about h maps lower upper -> is_exact h maps -> check h = true ->
  measure_satisfies maps (fun s P =>
    fixed (dimension_from h) <= s <= fixed (dimension_to h) /\ lower <= P <= upper).
Proof.
  intros about exact test; cbv beta zeta delta [check] in test; passed.
  edestruct setting_sound as (? & ? & facts); [eassumption..|]; do 2 (split; [easy|]).
  intros E s HE (HG & s_pos & ? & ? & ?)%(facts E); [|easy].
  destruct HE as (_ & shut & finite & _), about as (_ & HL%has_about & HU%has_about).
  destruct (upper_correct HG h) with (V := upper) as (scale & ? & ?); auto.
  destruct (measure_between s scale upper E) with (L := lower) as (P & ? & ?); eauto using lower_correct.
Qed.
