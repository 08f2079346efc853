(** * The checker for the Hausdorff measure, and that its bounds hold *)

From Packcert Require Export Cases OneSet Setting.

Record hints := Hints {
  base :> setting;
  (** The set of the upper bound. *)
  best_set : packed; best_diameter : Z;
  (** The tree of E alone, and the views with their trees. *)
  alone : cases; views : list (list copy * cases)
}.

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
  is_closed G to (table h) (ties h) are_among (map fst (views h)) &&&
  forallb (fun view => solves true (fst view) (snd view)) (views h).

Definition check (h : hints) : bool :=
  let G := ground_of h in has_ground h G &&& has_upper h G &&& has_lower h G.

(** ** Soundness *)

Local Opaque depth.

Section Bounds.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Hypotheses (s_pos : 0 < s) (E_closed : closed E) (E_bounded : bounded E).

Lemma upper_correct (h : hints) U : has (about (rough_upper h)) U -> has_upper h G = true ->
  forall delta, 0 < delta -> covered s delta E U.
Proof.
  intros ? test; cbv beta iota zeta delta [has_upper] in test; set (set := hd _ _) in test; passed.
  destruct (mass_of_correct HG depth set) as (m & ? & ?); pose proof (has_exponent _ _ _ _ HG).
  apply (covered_by_one_set S E_bounded (region (maps := maps) (E := E) set) (fixed (best_diameter h)) m);
    auto; try tested; eapply (is_narrow_correct HG); eauto using has_fixed.
Qed.

Lemma lower_correct (h : hints) L : has (about (rough_lower h)) L -> is_exact h maps -> has_lower h G = true ->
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

Theorem check_sound (h : hints) maps lower upper :
  is_about h maps lower upper -> is_exact h maps -> check h = true ->
  hausdorff_satisfies maps (fun s H =>
    fixed (dimension_from h) <= s <= fixed (dimension_to h) /\ lower <= H <= upper).
Proof.
  intros about exact test; cbv beta zeta delta [check] in test; passed.
  edestruct setting_sound as (? & ? & facts); [eassumption..|]; do 2 (split; [easy|]).
  intros E s HE (HG & s_pos & ? & _)%(facts E); [|easy].
  destruct HE as (_ & shut & finite & _), about as (_ & HL%has_about & HU%has_about).
  destruct (lower_correct HG s_pos shut finite h lower) as (scale & ? & ?); auto.
  destruct (hausdorff_between s E lower upper scale) as (value & ? & ?); eauto using upper_correct.
Qed.

(** What follows from a property of s and H is a property too. *)
Lemma hausdorff_implies maps (A B : R -> R -> Prop) :
  hausdorff_satisfies maps A -> (forall s H, A s H -> B s H) -> hausdorff_satisfies maps B.
Proof. intros (? & ? & H) ?; repeat split; auto; intros E s HE (P & ? & ?)%(H E); eauto. Qed.
