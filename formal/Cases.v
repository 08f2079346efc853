(** * A tree of cases bounds the mass of every set in the window *)

From Packcert Require Export Pairs.

Local Opaque depth.

(** The steps of a certificate. Numbers are in fixed point. *)
Inductive cases :=
| Diameter (d : Z) (above below : cases)
| Copy (c : copy) (missed met : cases)
| Side (t x y : Z) (near far : cases)
(** The only copy is E. *)
| Alone
(** All leaves of this met copy are gone. *)
| Unmet (c : copy) (forest : packed)
(** [anchors] is the level of the anchors, or 0. *)
| Pairs (anchors : nat) (unit : Z) (forest pairs : packed).

(** The half-plane u·x ≤ t, or if it is far, u·x ≥ t − d·|u| for the diameter d of the set. *)
Record side := { is_far : bool; normal : box; length_of : interval; level : interval }.

Section Checker.
Variables (G : ground) (L : interval).
(** Whether the maps are homotheties of one ratio, and whether the tree of E alone is proved. *)
Variables (translates alone : bool).

Definition is_gone (d : interval) (sides : list side) (met : list figure) (F : figure) : bool :=
  existsb (fun h =>
    let values := extent (normal h) (length_of h) F in
    if is_far h then less (add values (mul d (length_of h))) (level h) else less (level h) values) sides |||
  existsb (fun M => farther d M F) met ||| existsb (fun M => farther_somehow d M F) met.

Definition lessen (k : interval) (t : tile) : tile :=
  Tile (sub (size t) k) (sub (along t) k) (across t) (flipped t) (moved t) (heft t).

Fixpoint grow (gone : figure -> bool) (k : interval) (levels : nat) (l : list (tile * plan)) : forest :=
  fold_right (fun '(t, p) =>
    let node := Node (number p) (figure_of G (lessen k t)) 0 in
    match levels, parts p with
    | S levels, _ :: _ => node zero (grow gone k levels (assign (children G t) (parts p)))
    | _, _ => node (if is_out p &&& gone (figure_of G t) then zero else heft t) Nil
    end) Nil l.

Fixpoint vanishes (gone : figure -> bool) (fuel : nat) (t : tile) (p : plan) : bool :=
  match fuel, parts p with
  | S fuel, _ :: _ => all (fun '(t, p) => vanishes gone fuel t p) (assign (children G t) (parts p))
  | _, _ => gone (figure_of G t)
  end.

Fixpoint raised (x : interval) (n : nat) : interval :=
  match n with O => one | S n => mul x (raised x n) end.

Definition paired (gone : figure -> bool) (copies : list copy) (d0 d1 : interval)
    (anchors : nat) (unit : interval) (plans : list plan) pairs : bool :=
  let plain := (anchors =? 0)%nat in
  let k := if plain then zero else raised (size (hd unit_tile (tiles G))) anchors in
  let levels := if plain then depth else anchors in
  (plain ||| (translates &&& forallb (is_translate (length (tiles G))) copies)) &&&
  less zero unit &&& less zero d0 &&&
  match most_mass d1 unit pairs (grow gone k levels (assign (map (copy_tile G) copies) plans)) with
  | Some M => less (mul L M) (power d0 (exponent G))
  | None => false
  end.

Fixpoint solves (tree : cases) (copies met : list copy) (sides : list side) (d0 d1 : interval) : bool :=
  let gone (_ : unit) := is_gone d1 sides (map (fun c => figure_of G (copy_tile G c)) met) in
  let plans := read_plans (length (tiles G)) in
  match tree with
  | Diameter d above below =>
      let d := of_fixed d in solves above copies met sides d d1 &&& solves below copies met sides d0 d
  | Copy c missed meeting =>
      solves missed (without c copies) met sides d0 d1 &&& solves meeting copies (c :: met) sides d0 d1
  | Side t x y near far =>
      let u := (of_fixed x, of_fixed y) in
      let side is_far := Build_side is_far u (span (zero, zero) u) (of_fixed t) in
      solves near copies met (side false :: sides) d0 d1 &&& solves far copies met (side true :: sides) d0 d1
  | Alone => alone &&& are_among copies [itself]
  | Unmet c forest =>
      if in_dec copy_eq_dec c met
      then vanishes (gone tt) depth (copy_tile G c) (hd (Plan Uint63.max_int false []) (plans forest))
      else false
  | Pairs anchors unit forest pairs =>
      paired (gone tt) copies d0 d1 anchors (of_fixed unit) (plans forest) (read_pairs pairs)
  end.

End Checker.

Section Sound.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Variables (Li : interval) (L : R) (translates alone : bool).
Hypotheses (HL : has Li L) (L_pos : 0 < L) (s_pos : 0 < s).
Hypothesis homotheties : translates = true -> exists r, Forall (homothety r) maps.

(** The set, and a bound on its diameter. *)
Variables (U : set) (d : R).
Hypothesis narrow : diameter_at_most d U.

Let light (copies : list copy) : Prop := counts_at_most maps E s copies U (Rpower d s / L).
Let touches (g : similitude) : Prop := exists p, E p /\ U (apply g p).

Definition keeps (h : side) : Prop :=
  exists u t, box_has (normal h) u /\ has (length_of h) (norm u) /\ has (level h) t /\
    forall x, U x -> if is_far h then t <= dot u x + d * norm u else dot u x <= t.

Let excludes (gone : figure -> bool) : Prop :=
  forall t g, tile_has s t g -> gone (figure_of G t) = true -> ~ touches g.

Lemma is_gone_correct di d1 sides met : has di d1 -> d <= d1 ->
  Forall keeps sides -> (forall c, In c met -> touches (copy_map maps c)) ->
  excludes (is_gone di sides (map (fun c => figure_of G (copy_tile G c)) met)).
Proof.
  intros ? ? kept touched t g Ht test (p & Hp & Hx); pose proof (figure_of_has G HG t g p Ht Hp) as HF.
  unfold is_gone in test; match type of test with (?a ||| _ ||| _) = true => destruct a eqn:outside end.
  - apply existsb_exists in outside as (h & Hh & out).
    destruct (proj1 (Forall_forall _ _) kept h Hh) as (u & c & Hu & Hn & ? & inside); specialize (inside _ Hx).
    pose proof (extent_has _ _ _ _ _ Hu Hn HF); pose proof (norm_nonneg u); destruct (is_far h).
    + assert (dot u (apply g p) + d1 * norm u < c) by tested; nra.
    + assert (c < dot u (apply g p)) by tested; lra.
  - assert (exists M, In M (map (fun c => figure_of G (copy_tile G c)) met) /\ farther_somehow di M (figure_of G t) = true)
      as (? & (c & <- & (q & Hq & Hy)%touched)%in_map_iff & far).
    { first_test test plain; [|now apply existsb_exists in test].
      apply existsb_exists in plain as (M & ? & far); exists M; unfold farther_somehow; now rewrite far. }
    apply farther_somehow_correct with (d := d1) (p := apply (copy_map maps c) q) (q := apply g p) in far; auto.
    + specialize (narrow _ _ Hy Hx); lra.
    + apply (figure_of_has G HG); auto; apply (copy_tile_has G HG).
Qed.

Lemma vanishes_correct gone fuel : excludes gone ->
  forall t g p, tile_has s t g -> vanishes G gone fuel t p = true -> ~ touches g.
Proof.
  intros sound; induction fuel; intros t g p Ht; cbn [vanishes]; [now apply sound|].
  destruct (parts p) as [|first others]; [now apply sound|].
  intros test (x & (f & q & Hf & ? & ->)%(backward _ _ _ S) & ?).
  destruct (assign_member _ _ (in_map (compose g) _ _ Hf) (first :: others)) as [p' Hp].
  destruct (all_correct _ _ _ _ (assign_related _ _ _ (children_has G HG t g Ht) _) test _ Hp) as ([u ?] & [Hu _] & own).
  apply (IHfuel _ _ _ Hu own); exists q; cbn [fst]; now rewrite apply_compose.
Qed.

(** ** The pairs *)

Section Forest.
Variables (z : point) (ki : interval) (k : R).
Hypotheses (Hz : E z) (Hk : has ki k).

Let meets (F : figure) : Prop := exists x, U x /\ figure_has F (minus x (k * fst z, k * snd z)).

(** Either k is 0, or it is the ratio of the cylinders n levels below g. *)
Let suits (n : nat) (g : similitude) : Prop :=
  k = 0 \/ exists r, 0 < r < 1 /\ Forall (homothety r) maps /\ homothety (ratio g) g /\ k = ratio g * r ^ n.

Lemma counted_meets n t g : tile_has s t g -> suits n g ->
  count maps s z U n g = 0 \/ meets (figure_of G (lessen ki t)).
Proof.
  intros [] suited; destruct (Req_dec (count maps s z U n g) 0) as [|hit]; [now left|right].
  assert (k * cos (angle g) = k /\ k * sin (angle g) = 0 /\ k <= ratio g) as (? & ? & ?).
  { destruct suited as [->|(r & ? & _ & (_ & -> & _) & ?)]; [lra|rewrite cos_0, sin_0].
    assert (r ^ n <= 1) by (clear - H; induction n; simpl; nra); nra. }
  destruct (figure_of_within G HG (lessen ki t) (lessened k g)) as (l & pad & hull & all);
    [simpl; lra|simpl; enclosed|intros; apply put_has; simpl; auto; computed; lra|].
  destruct suited as [none|(r & ? & ? & ? & ?)].
  - destruct (count_hit S _ _ _ _ Hz hit) as (p & ? & ?); exists (apply g p); split; auto; apply all.
    replace (minus _ _) with (apply (lessened k g) p) by (rewrite none; unfold minus, apply, linear; simpl; f_equal; ring).
    apply within_image; auto; simpl; lra.
  - edestruct (anchored_within S l pad r) as (x & ? & ?); eauto; exists x; auto.
Qed.

Lemma grow_correct gone : excludes gone -> forall n ts gs, Forall2 (tile_has s) ts gs ->
  (forall g, In g gs -> suits n g) ->
  forall plans, weighs meets (grow G gone ki n (assign ts plans)) (sum (count maps s z U n) gs).
Proof.
  intros sound; induction n as [n IH] using lt_wf_ind.
  induction 1 as [|t g ts gs Ht _ IHl]; intros suited plans; [destruct n; constructor|].
  specialize (IHl (fun g Hg => suited g (or_intror Hg)) (tl plans)); specialize (suited g (or_introl eq_refl)).
  pose proof (counted_meets n t g Ht suited); pose proof (count_nonneg (maps := maps) (s := s) z U n g).
  cbn [assign]; set (p := hd _ plans).
  assert (weighs meets (Node (number p) (figure_of G (lessen ki t)) 0
    (if is_out p &&& gone (figure_of G t) then zero else heft t) Nil (grow G gone ki n (assign ts (tl plans))))
    (sum (count maps s z U n) (g :: gs))) as leaf.
  { destruct (is_out p &&& _) eqn:out.
    - passed; apply weighs_node with (x := 0) (mb := 0); auto using has_zero, weighs_nil; try lra.
      rewrite (count_missed S); auto; [lra|]; intros q ? ?; apply (sound t g); auto; now exists q.
    - pose proof (count_at_most S z U n g (tile_ratio _ _ _ Ht)).
      apply weighs_node with (x := weight s g) (mb := 0); auto using weighs_nil; try lra; apply Ht. }
  destruct n; [exact leaf|]; cbn [grow fold_right] in *; destruct (parts p); [exact leaf|].
  eapply weighs_node; [apply has_zero|lra|apply IH; [lia|apply (children_has G HG), Ht|]|exact IHl| |easy].
  - intros ? (f & <- & Hf)%in_map_iff; destruct suited as [|(r & ? & all & form & ?)]; [now left|right; exists r].
    pose proof (proj1 (Forall_forall _ _) all f Hf) as own; do 2 (split; [easy|]).
    cbn [compose ratio]; rewrite (proj1 own); split; [now apply homothety_compose|simpl in *; lra].
  - rewrite sum_map; simpl in *; lra.
Qed.

Lemma forest_bound gone n copies di d1 ui u plans pairs Mi :
  excludes gone -> (forall c, In c copies -> suits n (copy_map maps c)) ->
  has di d1 -> d <= d1 -> has ui u -> 0 < u ->
  most_mass di ui pairs (grow G gone ki n (assign (map (copy_tile G) copies) plans)) = Some Mi ->
  exists M, has Mi M /\ sum (fun c => count maps s z U n (copy_map maps c)) copies <= M.
Proof.
  intros sound suited Hd ? Hu pos; apply (most_mass_correct meets _ _ u); auto.
  - intros A B far (x & Hx & HA) (y & Hy & HB); pose proof (farther_somehow_correct _ _ _ _ _ _ far Hd HA HB) as gap.
    replace (distance _ _) with (distance x y) in gap by (unfold distance; simpl; f_equal; ring).
    specialize (narrow x y Hx Hy); lra.
  - rewrite <- sum_map; apply grow_correct; auto; [|intros ? (c & <- & ?)%in_map_iff; auto].
    clear suited; induction copies; constructor; auto; apply (copy_tile_has G HG).
Qed.

End Forest.

Lemma common_ratio : translates = true ->
  exists r, 0 < r < 1 /\ Forall (homothety r) maps /\ has (size (hd unit_tile (tiles G))) r /\
            length (tiles G) = length maps.
Proof.
  intros [r all]%homotheties; exists r; pose proof (has_tiles _ _ _ _ HG) as related.
  assert (length (tiles G) = length maps) by (clear - related; induction related; simpl; auto).
  pose proof (contracting _ _ _ S) as shrinking; pose proof (moran _ _ _ S) as one; revert all shrinking one H.
  generalize (tiles G) maps related; intros ? ? [|t f ? ? []]; [unfold is_dimension; simpl; lra|].
  intros all shrinking _ ?; destruct (Forall_inv all) as [<- _]; split; [apply shrinking; now left|easy].
Qed.

Lemma paired_correct gone copies i0 i1 d0 d1 anchors ui u plans pairs :
  excludes gone -> has i0 d0 -> has i1 d1 -> d0 <= d <= d1 -> has ui u ->
  paired G Li translates gone copies i0 i1 anchors ui plans pairs = true -> light copies.
Proof.
  intros sound ? ? [] ? test; cbv beta zeta delta [paired] in test; passed.
  assert (0 < u) by tested; assert (0 < d0) by tested; destruct most_mass as [Mi|] eqn:most; [|easy].
  exists (if (anchors =? 0)%nat then depth else anchors); intros z Hz.
  enough (exists M, has Mi M /\
    sum (fun c => count maps s z U (if (anchors =? 0)%nat then depth else anchors) (copy_map maps c)) copies <= M)
    as (M & ? & ?).
  { pose proof (has_exponent _ _ _ _ HG); assert (L * M < Rpower d0 s) by tested.
    assert (Rpower d0 s <= Rpower d s) by (apply Rle_Rpower_l; lra).
    assert (L * (Rpower d s / L) = Rpower d s) by (field; lra); nra. }
  destruct (anchors =? 0)%nat; [apply (forest_bound z zero 0 Hz has_zero) with (d1 := d1) (u := u) (7 := most); auto; now left|].
  passed; destruct common_ratio as (r & ? & ? & ? & lengths); auto.
  apply forest_bound with (k := r ^ anchors) (d1 := d1) (u := u) (9 := most); auto.
  - clear most; induction anchors; simpl; enclosed.
  - intros c Hc; right; exists r; assert (homothety 1 (copy_map maps c)) as form.
    { apply (translate_homothety maps r); try easy; rewrite <- lengths; eapply forallb_forall; eauto. }
    rewrite (proj1 form), Rmult_1_l; auto.
Qed.

(** ** The tree *)

Hypothesis light_alone : alone = true -> light [itself].

Lemma solves_correct tree : forall copies met sides i0 i1 d0 d1,
  has i0 d0 -> has i1 d1 -> d0 <= d <= d1 ->
  Forall keeps sides -> (forall c, In c met -> touches (copy_map maps c)) ->
  solves G Li translates alone tree copies met sides i0 i1 = true -> light copies.
Proof.
  induction tree as [D ? IH1 ? IH2|c ? IH1 ? IH2|t x y ? IH1 ? IH2| |c ?|];
    intros copies met sides i0 i1 d0 d1 H0 H1 range kept touched test; cbn [solves] in test; passed.
  - pose proof (has_fixed D) as HD; destruct (Rle_dec (fixed D) d).
    + apply (IH1 _ met sides _ _ _ _ HD H1); auto; lra.
    + apply (IH2 _ met sides _ _ _ _ H0 HD); auto; lra.
  - destruct (classic (touches (copy_map maps c))) as [|missed].
    + apply (IH2 _ (c :: met) sides _ _ _ _ H0 H1); auto; intros ? [<-|]; auto.
    + destruct (IH1 (without c copies) met sides _ _ _ _ H0 H1) as [n Hn]; auto.
      exists n; intros z Hz; specialize (Hn z Hz); rewrite (sum_without _ c), (count_missed S); auto.
      * destruct in_dec; lra.
      * intros p ? ?; apply missed; now exists p.
  - set (u := (fixed x, fixed y)); assert (box_has (of_fixed x, of_fixed y) u) as Hu by (split; apply has_fixed).
    pose proof (norm_has _ _ Hu); pose proof (has_fixed t).
    destruct (classic (exists p, U p /\ fixed t < dot u p)) as [(p & Hp & ?)|none];
      [eapply (IH2 _ met (_ :: _) _ _ _ _ H0 H1 range)|eapply (IH1 _ met (_ :: _) _ _ _ _ H0 H1 range)];
      try eassumption; constructor; auto; exists u, (fixed t); do 3 (split; [easy|]); intros q Hq; cbn [is_far].
    + pose proof (dot_distance u p q); pose proof (norm_nonneg u); specialize (narrow q p Hq Hp); nra.
    + apply Rnot_lt_le; eauto.
  - destruct light_alone as [n Hn]; auto; exists n; intros z Hz; refine (Rle_trans _ _ _ _ (Hn z Hz)).
    apply sum_among; auto using count_nonneg.
  - destruct in_dec; [|easy]; eapply vanishes_correct in test; [destruct test| |apply (copy_tile_has G HG)]; auto.
    now apply (is_gone_correct _ d1).
  - refine (paired_correct _ _ _ _ _ _ _ _ _ _ _ _ H0 H1 range (has_fixed _) test).
    now apply (is_gone_correct _ d1).
Qed.

End Sound.
