(** * If the checker returns true, the bounds hold *)

From Packcert Require Import Window Measure.
From Packcert Require Export Checker.

Local Opaque depth.

Ltac enclosed := auto 12 with has nocore.

(** Splits a hypothesis that a chain of tests has passed. *)
Ltac passed :=
  repeat match goal with
  | H : (?a &&& ?b) = true |- _ =>
      let G := fresh "test" in
      assert (a = true /\ b = true) as [? G] by (destruct a; [split; [reflexivity|exact H]|discriminate H]);
      clear H
  end.

Ltac first_test H name := match type of H with (if ?test then _ else _) = true => destruct test eqn:name end.

(** Proves an inequality between reals from a test that has passed. *)
Ltac tested := match goal with H : less _ _ = true |- _ => apply (less_correct _ _ _ _ H); solve [enclosed] end.

Lemma all_correct {A B} (related : A -> B -> Prop) test l m :
  Forall2 related l m -> all test l = true ->
  forall b, In b m -> exists a, related a b /\ test a = true.
Proof. induction 1; simpl; [easy|]; intros ? b [<-|]; passed; eauto. Qed.

Lemma all_pairs_correct {A B} (related : A -> B -> Prop) test (P : B -> B -> Prop) l m :
  (forall a a' b b', related a b -> related a' b' -> test a a' = true -> P b b') ->
  Forall2 related l m -> all_pairs test l = true -> ForallOrdPairs P m.
Proof.
  intros sound; induction 1 as [|a b l m ? rest]; simpl; intros; passed; constructor; auto.
  apply Forall_forall; intros b' Hb; edestruct (all_correct related (test a) l m) as (a' & ? & ?); eauto.
Qed.

(** ** The maps *)

Record encloses (s : R) (p : piece) (f : similitude) : Prop := {
  has_ratio : has (r p) (ratio f);
  has_cosine : has (cosine p) (cos (angle f));
  has_sine : has (sine p) (sin (angle f));
  same_flip : flips p = mirrored f;
  has_offset : box_has (offset p) (shift f);
  has_growth : has (growth p) (1 / ratio f);
  has_back_cosine : has (back_cosine p) (cos (angle f) / ratio f);
  has_back_sine : has (back_sine p) (sin (angle f) / ratio f);
  has_share : has (share p) (Rpower (ratio f) s)
}.

Lemma power_falls f t u : contracts f -> t <= u -> Rpower (ratio f) u <= Rpower (ratio f) t.
Proof.
  intros [] le; assert (ln (ratio f) < 0) by (rewrite <- ln_1; now apply ln_increasing).
  destruct le as [| ->]; [left; apply exp_increasing; nra|lra].
Qed.

Lemma pieces_enclose low high s rough maps :
  Forall2 (describes low high) rough maps ->
  s = low \/ low <= s <= high /\ (forall f, In f maps -> contracts f) ->
  Forall2 (encloses s) (map piece_of rough) maps.
Proof.
  induction 1 as [|m f ? ? (? & ? & ? & ? & ? & ? & ?%has_about & ?%has_about)]; intros Hs; constructor.
  - repeat split; cbn [piece_of r cosine sine flips offset growth back_cosine back_sine share fst snd];
      try solve [enclosed].
    destruct Hs as [->|[[] all]]; [now apply has_join|].
    eapply has_between; eauto; split; apply power_falls; simpl in all; auto.
  - simpl in Hs; intuition.
Qed.

Lemma forth_has s p f b x : encloses s p f -> box_has b x -> box_has (forth p b) (apply f x).
Proof.
  intros [? ? ? flip [] _ _ _ _] []; unfold forth, apply, linear, box_has; rewrite flip.
  destruct (mirrored f); split; cbn [fst snd]; enclosed.
Qed.

Lemma back_has s p f b x : encloses s p f -> box_has b x -> box_has (back p b) (undo f x).
Proof.
  intros [_ _ _ flip [] _ ? ? _] []; unfold back, undo, box_has; rewrite flip.
  destruct (mirrored f); split; cbn [fst snd]; enclosed.
Qed.

Lemma total_has {A} (related : A -> similitude -> Prop) term g l maps :
  Forall2 related l maps -> (forall a f, related a f -> has (term a) (g f)) ->
  has (total term l) (sum g maps).
Proof. intros H ?; induction H; simpl; enclosed. Qed.

Lemma spell_related {A B} (related : A -> B -> Prop) l m letters :
  Forall2 related l m -> exists word, Forall2 related (spell l letters) word /\ incl word m.
Proof.
  intros H; induction letters as [|k letters (word & ? & ?)] using rev_ind; [exists []; split; [constructor|easy]|].
  unfold spell; rewrite fold_left_app; simpl; destruct nth_error as [a|] eqn:found; [|eauto].
  apply nth_error_In in found.
  assert (exists b, related a b /\ In b m) as (b & ? & ?).
  { clear - H found; induction H; simpl in *; firstorder (subst; eauto). }
  exists (b :: word); auto with datatypes.
Qed.

(** ** The search *)

Section Search.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).
Variables (pieces : list piece) (si : interval) (origin : box) (size : interval) (o : point) (rho : R).
Hypothesis Hpieces : Forall2 (encloses s) pieces maps.
Hypotheses (Hs : has si s) (Ho : box_has origin o) (Hrho : has size rho).
Hypothesis s_pos : 0 < s.
Hypothesis in_disc : forall p, E p -> distance o p <= rho.

(** From below, the ball holds the mass m. From above, all but that mass is outside it. *)
Definition part (above : bool) (x : point) (d : R) : set :=
  fun p => if above then d < distance x p else distance x p <= d.

Lemma ball_mass_correct (above : bool) limit fuel : forall xi di x d,
  box_has xi x -> has di d ->
  exists m, has (ball_mass pieces origin size (if above then one else zero) limit fuel xi di) m /\
            holds maps E s (part above x d) (if above then 1 - m else m).
Proof.
  assert (forall A, exists m, has (if above then one else zero) m /\
                              holds maps E s A (if above then 1 - m else m)) as doubt.
  { destruct above; [exists 1|exists 0]; split; enclosed; apply (holds_nothing S); lra. }
  induction fuel as [fuel IH] using lt_wf_ind; intros xi di x d Hx Hd.
  destruct fuel; cbn [ball_mass]; (destruct (less (add (span xi origin) size) di) eqn:?; [
    assert (distance x o + rho < d) by tested; exists 1; split; [enclosed|];
    destruct above; [apply (holds_nothing S); lra|apply holds_all; [lra|]];
    intros p ?%in_disc; unfold part; via x o p; lra
  |destruct (less (add di size) (span xi origin)) eqn:?; [
    assert (d + rho < distance x o) by tested; exists 0; split; [enclosed|];
    destruct above; [apply holds_all; [lra|]|apply (holds_nothing S); lra];
    intros p ?%in_disc; unfold part; via x p o; lra|]]); [apply doubt|].
  destruct (less limit di); [apply doubt|].
  match goal with |- context [total ?t _] => set (term := t) end.
  enough (forall ps fs, Forall2 (encloses s) ps fs -> incl fs maps -> exists m, has (total term ps) m /\
    holds_in maps E s fs (part above x d) (if above then sum (weight s) fs - m else m)) as H.
  { destruct (H _ _ Hpieces (incl_refl _)) as (m & ? & all%holds_in_all); exists m; split; auto.
    now rewrite <- (moran _ _ _ S) at 1. }
  induction 1 as [|p f ps fs Hp _ IHs].
  - exists 0; split; [apply has_zero|apply holds_in_nil; destruct above; simpl; lra].
  - intros [[]%(contracting _ _ _ S) (k & ? & rest)%IHs]%incl_cons_inv.
    destruct (IH fuel (le_n _) (back p xi) (mul (growth p) di) (undo f x) (1 / ratio f * d)) as (m & ? & own).
    { now apply (back_has s). } { destruct Hp; enclosed. }
    exists (weight s f * m + k); split; [apply has_add; auto; apply has_mul; auto; apply Hp|].
    eapply (holds_in_cons S); [apply (holds_weaken S _ _ _ _ own); [|apply Rle_refl]|apply rest|].
    + assert (ratio f * (1 / ratio f * d) = d) by (field; lra).
      intros q _; unfold preimage, part; rewrite distance_undo by easy; destruct above; nra.
    + destruct above; simpl; lra.
Qed.

Definition along (word : list similitude) (p : point) : point := fold_left (fun p f => apply f p) word p.

Lemma place_has ws word : Forall2 (encloses s) ws word ->
  forall b x, box_has b x -> box_has (place ws b) (along word x).
Proof. induction 1; simpl; eauto using forth_has. Qed.

(** A cylinder lies in the image of the disc. *)
Lemma cylinder_disc ws word : Forall2 (encloses s) ws word -> incl word maps ->
  exists x w, box_has (place ws origin) x /\ has (spread size ws) w /\
              forall p, E p -> distance x (along word p) <= w.
Proof.
  intros H sub; exists (along word o), (fold_left (fun d f => ratio f * d) word rho).
  split; [now apply place_has|split].
  - clear - H Hrho; revert size rho Hrho; induction H as [|? ? ? ? []]; simpl; auto.
    intros; apply IHForall2; enclosed.
  - intros p near%in_disc; clear - near sub S; revert o rho p near; induction word as [|f word IH]; auto.
    apply incl_cons_inv in sub as [[]%(contracting _ _ _ S) ?]; intros; apply IH; auto.
    rewrite distance_apply; nra.
Qed.

Lemma cover_correct weigh (heavy : point -> R -> R -> Prop) Ui U finest fuel : has Ui U ->
  (forall limit xi di x d, box_has xi x -> has di d -> exists m, has (weigh limit xi di) m /\ heavy x d m) ->
  forall ws word di ei d e,
  Forall2 (encloses s) ws word -> incl word maps -> has di d -> has ei e ->
  cover pieces si origin size weigh Ui finest fuel ws di ei = true ->
  forall p t, E p -> 0 < t -> d <= t <= e ->
  exists x c m, heavy x c m /\ distance (along word p) x + c <= t /\ Rpower (2 * t) s < U * m.
Proof.
  intros HU weighed; induction fuel as [fuel IH] using lt_wf_ind; intros ws word di ei d e Hw sub Hd He H p t Hp ? ?.
  assert (forall limit, less (power (mul two ei) si)
    (mul Ui (weigh limit (place ws origin) (Intervals.sub di (spread size ws)))) = true ->
    exists x c m, heavy x c m /\ distance (along word p) x + c <= t /\ Rpower (2 * t) s < U * m) as closes.
  { intros limit test; destruct (cylinder_disc ws word Hw sub) as (x & w & Hx & Hwide & near).
    destruct (weighed limit _ (Intervals.sub di (spread size ws)) x (d - w) Hx) as (m & ? & Hm); [enclosed|].
    assert (Rpower (2 * e) s < U * m) by tested; specialize (near p Hp); rewrite distance_sym in near.
    assert (Rpower (2 * t) s <= Rpower (2 * e) s) by (apply Rle_Rpower_l; lra).
    exists x, (d - w), m; split; [easy|lra]. }
  destruct fuel; cbn [cover] in H; first_test H test;
    try exact (closes _ test); try discriminate H.
  clear closes test; passed; destruct (less (Intervals.sub ei di) _).
  - destruct (backward _ _ _ S p Hp) as (f & q & Hf & Hq & ->).
    destruct (all_correct _ _ _ _ Hpieces test f Hf) as (g & ? & ?).
    apply (IH fuel (le_n _) (g :: ws) (f :: word) di ei d e); auto with datatypes.
  - passed; assert (has (div (add di ei) two) ((d + e) / 2)) by enclosed.
    destruct (Rle_dec t ((d + e) / 2)).
    + apply (IH fuel (le_n _) ws word di (div (add di ei) two) d ((d + e) / 2)); auto; lra.
    + apply (IH fuel (le_n _) ws word (div (add di ei) two) ei ((d + e) / 2) e); auto; lra.
Qed.

Lemma are_apart_correct gi g fuel : has gi g -> forall us u vs v,
  Forall2 (encloses s) us u -> incl u maps -> Forall2 (encloses s) vs v -> incl v maps ->
  are_apart pieces origin size gi fuel us vs = true ->
  forall p q, E p -> E q -> g < distance (along u p) (along v q).
Proof.
  intros Hg; induction fuel as [fuel IH] using lt_wf_ind; intros us u vs v Hu Iu Hv Iv H p q Hp Hq.
  assert (less (add gi (add (spread size us) (spread size vs)))
    (span (place us origin) (place vs origin)) = true -> g < distance (along u p) (along v q)) as closes.
  { destruct (cylinder_disc us u Hu Iu) as (x & a & ? & ? & A), (cylinder_disc vs v Hv Iv) as (y & b & ? & ? & B).
    intros; assert (g + (a + b) < distance x y) by tested; specialize (A p Hp); specialize (B q Hq).
    via x (along u p) y; via (along u p) (along v q) y; lra. }
  destruct fuel; cbn [are_apart] in H; first_test H test; auto; try discriminate H.
  clear closes test; passed; destruct (less (spread size us) _).
  - destruct (backward _ _ _ S q Hq) as (f & z & Hf & Hz & ->).
    destruct (all_correct _ _ _ _ Hpieces test f Hf) as (c & ? & ?).
    apply (IH fuel (le_n _) us u (c :: vs) (f :: v)); auto with datatypes.
  - destruct (backward _ _ _ S p Hp) as (f & z & Hf & Hz & ->).
    destruct (all_correct _ _ _ _ Hpieces test f Hf) as (c & ? & ?).
    apply (IH fuel (le_n _) (c :: us) (f :: u) vs v); auto with datatypes.
Qed.

Lemma pieces_apart gi g :
  has gi g -> all_pairs (fun f h => are_apart pieces origin size gi depth [f] [h]) pieces = true ->
  0 < g -> ForallOrdPairs (apart E (fun b => 2 * radius b <= g)) maps.
Proof.
  intros Hg tests ?; revert tests; apply (all_pairs_correct (fun p f => encloses s p f /\ In f maps)).
  - intros a a' f f' [? Hf] [? Hf'] test b c ? ? ? ?; apply far_disjoint; simpl.
    destruct (contracting _ _ _ S f Hf), (contracting _ _ _ S f' Hf'); apply Rle_lt_trans with g; [nra|].
    apply (are_apart_correct gi g depth Hg [a] [f] [a'] [f']); auto; now intros ? [<-|[]].
  - generalize (incl_refl maps); generalize maps at 2 3; clear - Hpieces.
    induction Hpieces; intros whole; [constructor|intros []%incl_cons_inv; constructor; auto].
Qed.

Lemma frame_has p : E p -> box_has (frame origin size) p.
Proof.
  intros ?%in_disc; destruct (coordinates_le o p), Ho; unfold frame; destruct origin; cbn [fst snd] in *.
  split; (eapply has_between; [apply has_sub; eassumption|apply has_add; eassumption|split_Rabs; lra]).
Qed.

Lemma attains_correct (safe : ball -> Prop) Li L finest letters di d : has Li L -> has di d ->
  (forall f b, In f maps -> E (centre b) -> 0 < radius b -> safe b -> safe (ball_image f b)) ->
  ForallOrdPairs (apart E safe) maps ->
  (forall x t, box_has (place (spell pieces letters) (frame origin size)) x -> t <= d -> safe (Ball x t)) ->
  attains pieces si origin size Li finest letters di = true -> packs_at_least s E L.
Proof.
  intros HL Hd kept separated own H; unfold attains, shrunk in H; passed.
  destruct (spell_related _ _ _ letters Hpieces) as (word & Hw & sub), (inhabited _ _ _ S) as [p Hp].
  pose proof (place_has _ _ Hw _ _ (frame_has p Hp)) as Hx.
  destruct (ball_mass_correct true (div size finest) depth _ di _ d Hx Hd) as (m & ? & rest).
  assert (0 < d) by tested; assert (0 < m) by tested; assert (m < 1) by tested.
  assert (L < Rpower (2 * (d - d / IZR (2 ^ 50))) s / m) as below by tested.
  let n := eval compute in (2 ^ 50)%Z in change (2 ^ 50)%Z with n in below.
  refine (packings_from_below S safe kept separated (along word p) _ d m L _ _ (own _ _ Hx _) _ rest below); try lra.
  clear - Hp sub S; revert p Hp; induction word; auto.
  apply incl_cons_inv in sub as []; intros; apply IHword; auto using (forward _ _ _ S).
Qed.

End Search.

(** ** The dimension *)

Definition moran_sum (maps : list similitude) (t : R) : R := sum (fun f => Rpower (ratio f) t) maps.

Lemma moran_falls maps t u :
  (forall f, In f maps -> contracts f) -> t <= u -> moran_sum maps u <= moran_sum maps t.
Proof.
  intros H le; apply sum_le; auto using power_falls.
Qed.

Lemma dimension_exists maps t u :
  moran_sum maps u < 1 < moran_sum maps t -> t < u -> exists s, is_dimension maps s.
Proof.
  intros ? less; destruct (IVT (fun x => 1 - moran_sum maps x) t u) as (s & _ & ?); try lra.
  - apply continuity_minus; [now apply continuity_const|]; clear; unfold moran_sum.
    induction maps; simpl; [now apply continuity_const|apply continuity_plus; auto].
    unfold Rpower; reg.
  - exists s; unfold is_dimension, moran_sum in *; lra.
Qed.

Lemma system_sound rough from to centre radius maps :
  Forall2 (describes (fixed from) (fixed to)) rough maps -> is_system rough from centre radius = true ->
  (exists E, is_attractor maps E) /\ (exists s, is_dimension maps s) /\
  forall E s, is_attractor maps E -> is_dimension maps s ->
    self_similar maps E s /\ 0 < s /\ fixed from <= s <= fixed to /\
    Forall2 (encloses s) (map piece_of rough) maps /\
    forall p, E p -> distance (fixed (fst centre), fixed (snd centre)) p <= fixed radius.
Proof.
  intros Hmaps H; cbv beta iota zeta delta [is_system] in H.
  set (low := fixed from); set (high := fixed to).
  assert (has (of_fixed from) low) as Hlow by apply has_fixed.
  set (pieces := map _ _) in *; set (origin := (_, _)) in H.
  set (o := (fixed (fst centre), fixed (snd centre))); set (rho := fixed radius).
  assert (box_has origin o) as Ho by (split; apply has_fixed).
  assert (has (of_fixed radius) rho) as Hrho by apply has_fixed.
  assert (Forall2 (encloses low) pieces maps) as enclosing by (apply (pieces_enclose low high); auto).
  passed.
  assert (forall test, all test pieces = true -> forall f, In f maps ->
    exists p, encloses low p f /\ test p = true) as each by (intros ?; now apply all_correct).
  assert (forall f, In f maps -> contracts f) as shrinking.
  { intros f Hf; edestruct (each (fun f => less zero (r f) &&& less (r f) one)) as (p & [] & ?); eauto.
    passed; split; tested. }
  assert (has (total (fun m => about (heavy m)) rough) (moran_sum maps low) /\
          has (total (fun m => about (light m)) rough) (moran_sum maps high)) as [].
  { split; apply (total_has _ _ _ _ _ Hmaps); intros m f Hm; apply has_about, Hm. }
  assert (0 < low) by tested; assert (0 < rho) by tested.
  assert (1 < moran_sum maps low) by tested; assert (moran_sum maps high < 1) by tested.
  assert (forall f, In f maps -> distance o (apply f o) + ratio f * rho <= rho) as kept.
  { intros f Hf; match goal with H : all (fun f => less (add _ _) _) _ = true |- _ =>
      destruct (each _ H f Hf) as (p & Hp & ?) end.
    pose proof (forth_has _ _ _ _ _ Hp Ho); destruct Hp; left; tested. }
  assert (forall t u, moran_sum maps u < moran_sum maps t -> t < u) as order.
  { intros t u ?; apply Rnot_le_lt; intros ?%(moran_falls maps); auto; lra. }
  split; [|split].
  - apply (attractor_exists maps o rho); auto; try lra; intros ->.
    assert (moran_sum [] low = 0) by reflexivity; lra.
  - apply (dimension_exists maps low high); auto; apply order; lra.
  - intros E s HE Hs.
    assert (low <= s <= high) as between by (change (moran_sum maps s = 1) in Hs; split; left; apply order; lra).
    split; [now apply attractor_self_similar|]; do 2 (split; [lra|]).
    split; [apply (pieces_enclose low high); auto|apply (attractor_in_disc maps); auto; lra].
Qed.

(** ** The theorem *)

Theorem check_sound h maps lower upper :
  is_about h maps lower upper -> check h = true ->
  measure_satisfies maps (fun s P =>
    fixed (dimension_from h) <= s <= fixed (dimension_to h) /\ lower <= P <= upper).
Proof.
  intros (Hmaps & HL%has_about & HU%has_about) H; cbv beta iota zeta delta [check] in H.
  set (si := I.join _ _) in H; set (pieces := map _ _) in H; set (origin := (_, _)) in H; passed.
  edestruct system_sound as (? & ? & facts); [eassumption..|]; do 2 (split; [easy|]).
  intros E s HE (S & ? & between & Hpieces & in_disc)%(facts E); [clear facts|easy].
  assert (has si s) as Hsi by (eapply has_between; eauto using has_fixed).
  assert (box_has origin (fixed (fst (disc_centre h)), fixed (snd (disc_centre h)))) as Ho by (split; apply has_fixed).
  pose proof (has_fixed (disc_radius h)) as Hrho.
  set (from := fixed (window_from h)); set (to := fixed (window_to h)).
  assert (has (of_fixed (window_from h)) from) by apply has_fixed.
  assert (has (of_fixed (window_to h)) to) by apply has_fixed.
  assert (0 < from) by tested; assert (0 < to) by tested; assert (0 < upper) by tested.
  destruct (measure_between s (2 * to) upper E) with (L := lower) as (P & ? & ?);
    [lra|lra| |apply HE|apply HE| |now exists P].
  + apply (packings_from_above S); [assumption|]; apply (dense_below S upper from); [assumption| |].
    * intros f Hf; match goal with H : all (fun f => less _ (mul _ _)) _ = true |- _ =>
        destruct (all_correct _ _ _ _ Hpieces H f Hf) as (p & [] & ?) end; left; tested.
    * intros x d Hx Hd; match goal with H : cover _ _ _ _ _ _ _ _ _ _ _ = true |- _ =>
        eapply (cover_correct S) with (heavy := fun x d => holds maps E s (part false x d)) (word := []) (p := x) (t := d)
          in H as (y & c & m & held & ? & ?); try eassumption; auto using incl_nil_l; try lra end.
      -- apply (holds_weaken S _ _ _ _ held); [unfold part, inside; simpl in *; intros q _ ?; via x y q; lra|].
         assert (Rpower (2 * d) s / upper * upper = Rpower (2 * d) s) by (field; lra); nra.
      -- intros limit; apply (ball_mass_correct S _ _ _ _ _ Hpieces Ho Hrho in_disc false).
  + pose proof (has_fixed (gap h)) as Hgap; pose proof (has_fixed (ball_radius h)) as Hd.
    assert (2 * fixed (ball_radius h) < fixed (gap h)) by tested.
    assert (0 < fixed (ball_radius h)) by (unfold attains in *; passed; tested).
    eapply (attains_correct S _ _ _ _ _ _ Hpieces Hsi Ho Hrho in_disc (fun b => 2 * radius b <= fixed (gap h)));
      try eassumption.
    * intros f b []%(contracting _ _ _ S); simpl; nra.
    * apply (pieces_apart S _ _ _ _ _ Hpieces Ho Hrho in_disc _ _ Hgap); [easy|lra].
    * simpl; intros; lra.
Qed.

(** What follows from a property of s and P is a property too. *)
Lemma measure_implies maps (A B : R -> R -> Prop) :
  measure_satisfies maps A -> (forall s P, A s P -> B s P) -> measure_satisfies maps B.
Proof. intros (? & ? & H) ?; repeat split; auto; intros E s HE (P & ? & ?)%(H E); eauto. Qed.
