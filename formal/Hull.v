(** * Polygons that hold the attractor *)

From Packcert Require Export Outer.

Definition dot (v p : point) : R := fst v * fst p + snd v * snd p.
Definition norm (v : point) : R := distance (0, 0) v.
Definition minus (p q : point) : point := (fst p - fst q, snd p - snd q).

Lemma norm_nonneg v : 0 <= norm v.
Proof. apply distance_nonneg. Qed.

Lemma norm_minus p q : norm (minus q p) = distance p q.
Proof. unfold norm, distance; simpl; f_equal; ring. Qed.

Lemma dot_distance v p q : dot v p <= dot v q + distance q p * norm v.
Proof.
  pose proof (sqrt_cauchy (fst p - fst q) (snd p - snd q) (fst v) (snd v)) as H.
  replace (sqrt _) with (distance q p) in H at 1 by (unfold distance, Rsqr; f_equal; ring).
  replace (sqrt _) with (norm v) in H by (unfold norm, distance, Rsqr; simpl; f_equal; ring).
  unfold dot; lra.
Qed.

(** The point is within [pad] of the convex hull of the corners. *)
Definition within (corners : list point) (pad : R) (p : point) : Prop :=
  forall v, exists q, In q corners /\ dot v p <= dot v q + pad * norm v.

Lemma within_weaken l a b p : within l a p -> a <= b -> within l b p.
Proof. intros H ? v; destruct (H v) as (q & ? & ?); exists q; pose proof (norm_nonneg v); split; auto; nra. Qed.

Lemma within_corner l q : In q l -> within l 0 q.
Proof. intros ? v; exists q; split; auto; lra. Qed.

Lemma within_near l a p q : within l a q -> within l (a + distance q p) p.
Proof. intros H v; destruct (H v) as (c & ? & ?); exists c; pose proof (dot_distance v p q); split; auto; lra. Qed.

Definition mix (t : R) (p q : point) : point :=
  (fst p + t * (fst q - fst p), snd p + t * (snd q - snd p)).

Lemma within_mix l t p q : 0 <= t <= 1 -> within l 0 p -> within l 0 q -> within l 0 (mix t p q).
Proof.
  intros ? Hp Hq v; destruct (Hp v) as (a & ? & ?), (Hq v) as (b & ? & ?).
  replace (dot v (mix t p q)) with ((1 - t) * dot v p + t * dot v q) by (unfold dot; simpl; ring).
  destruct (Rle_dec (dot v p) (dot v q)); [exists b|exists a]; split; auto; nra.
Qed.

Lemma within_through l m a b p : within m a p -> (forall q, In q m -> within l b q) -> within l (a + b) p.
Proof.
  intros H all v; destruct (H v) as (q & Hq & ?), (all q Hq v) as (c & ? & ?); exists c; split; auto; lra.
Qed.

Lemma within_image l a g p :
  0 <= ratio g -> within l a p -> within (map (apply g) l) (ratio g * a) (apply g p).
Proof.
  intros ? H' v; set (c := cos (angle g)); set (n := sin (angle g)).
  set (u := (c * fst v + n * snd v, (if mirrored g then -1 else 1) * (c * snd v - n * fst v))).
  assert (forall x, dot v (apply g x) = dot v (shift g) + ratio g * dot u x) as turned.
  { intros; unfold dot, apply, linear, u, c, n; destruct (mirrored g); simpl; ring. }
  assert (norm u = norm v) as kept.
  { unfold norm, distance; f_equal; symmetry; rewrite <- (Rmult_1_r (_ + _)), <- (sin2_cos2 (angle g)).
    unfold u, c, n, Rsqr; destruct (mirrored g); simpl; ring. }
  destruct (H' u) as (q & ? & le); exists (apply g q); split; [now apply in_map|].
  rewrite !turned; rewrite kept in le; nra.
Qed.

Lemma farthest_corner l v : l <> [] -> exists q, In q l /\ forall p, In p l -> dot v p <= dot v q.
Proof.
  induction l as [|a [|b l] IH]; [easy|exists a; split; [now left|intros ? [<-|[]]; lra]|intros _].
  destruct IH as (q & ? & most); [easy|].
  destruct (Rle_dec (dot v a) (dot v q)); [exists q|exists a]; (split; [auto with datatypes|]);
    intros p [<-|?%most]; lra.
Qed.

Lemma within_both_ways l a p v : within l a p -> exists q q', In q l /\ In q' l /\
  dot v q + - a * norm v <= dot v p <= dot v q' + a * norm v.
Proof.
  intros H; destruct (H (minus (0, 0) v)) as (q & ? & low), (H v) as (q' & ? & ?); exists q, q'.
  rewrite norm_minus, distance_sym in low; unfold dot, norm in *; simpl in low; repeat split; auto; lra.
Qed.

Lemma within_distance l m a b p q : 0 <= a -> 0 <= b -> within l a p -> within m b q ->
  exists x y, In x l /\ In y m /\ distance p q <= distance x y + (a + b).
Proof.
  intros ? ? Hp Hq; destruct (Hp (minus p q)) as (x & ? & A), (Hq (minus q p)) as (y & ? & B).
  exists x, y; repeat split; auto; pose proof (dot_distance (minus q p) y x) as C.
  rewrite norm_minus in *; rewrite (distance_sym q p) in A.
  pose proof (distance_nonneg p q); pose proof (distance_nonneg x y).
  assert (distance p q * distance p q = (fst p - fst q) ^ 2 + (snd p - snd q) ^ 2).
  { apply sqrt_sqrt; apply Rplus_le_le_0_compat; apply pow2_ge_0. }
  assert (distance p q * distance p q <= (distance x y + (a + b)) * distance p q)
    by (unfold dot in *; simpl in *; lra).
  set (d := distance p q) in *; set (e := distance x y) in *; clearbody d e; clear A B C H5; nra.
Qed.

(** The map with its ratio lessened by k. *)
Definition lessened (k : R) (g : similitude) : similitude :=
  with_shift (ratio g - k) (angle g) (mirrored g) (shift g).

Section Attractor.
Context {maps : list similitude} {E : set} {s : R} (S : self_similar maps E s).
Variables (corners : list point) (pad : R).

Lemma attractor_within : bounded E -> corners <> [] ->
  (forall f q, In f maps -> In q corners -> within corners ((1 - ratio f) * pad) (apply f q)) ->
  0 <= pad -> forall p, E p -> within corners pad p.
Proof.
  intros [b Hb] some kept ?; destruct (largest_ratio maps (contracting _ _ _ S)) as (q & Hq & most).
  destruct (farthest_corner corners (0, 0) some) as (c & Hc & _).
  set (k := Rabs (distance c (0, 0) + b)); assert (0 <= k) by apply Rabs_pos.
  assert (forall n p, E p -> within corners (pad + k * q ^ n) p) as all.
  { induction n; intros p Hp.
    - apply (within_weaken _ _ _ _ (within_near _ _ p _ (within_corner _ _ Hc))).
      specialize (Hb p Hp); via c (0, 0) p; pose proof (Rle_abs (distance c (0, 0) + b)); unfold k; simpl; lra.
    - apply (backward _ _ _ S) in Hp as (f & z & Hf & Hz%IHn & ->); destruct (contracting _ _ _ S f Hf).
      eapply within_weaken; [eapply within_through; [apply within_image; [lra|apply Hz]|]|].
      + intros ? (x & <- & ?)%in_map_iff; now apply kept.
      + specialize (most f Hf); assert (0 <= k * q ^ n) by (pose proof (pow_lt q n); nra); simpl; nra. }
  intros p Hp v; destruct (farthest_corner corners v some) as (x & ? & far); exists x; split; auto.
  apply le_epsilon; intros e He; destruct (powers_vanish q (k * norm v) e) as [n ?]; try lra.
  destruct (all n p Hp v) as (y & ?%far & ?); lra.
Qed.

Lemma count_hit z A n g : E z -> count maps s z A n g <> 0 -> exists p, E p /\ A (apply g p).
Proof. intros Hz hit; apply NNPP; intros none; apply hit, (count_missed S); eauto. Qed.

(** ** Anchors

    For homotheties of one ratio, the points that are counted in a cylinder lie in a smaller
    polygon, but for a shift that is the same for all cylinders. *)

Variable r : R.
Hypotheses (r_range : 0 < r < 1) (homotheties : Forall (homothety r) maps).

Lemma shift_bound f v c : In f maps -> (forall p, E p -> dot v p <= c) -> dot v (shift f) <= (1 - r) * c.
Proof.
  intros Hf most; destruct (inhabited _ _ _ S) as [z Hz].
  pose proof (proj1 (Forall_forall _ _) homotheties f Hf) as form.
  set (t := dot v (shift f)); set (k := t - (1 - r) * dot v z).
  assert (forall n, exists p, E p /\ (1 - r) * dot v p = t - k * r ^ n) as near.
  { induction n as [|n (p & Hp & IH)]; [exists z; split; auto; unfold k; simpl; ring|].
    exists (apply f p); split; [now apply (forward _ _ _ S)|].
    replace (dot v (apply f p)) with (r * dot v p + t)
      by (rewrite (apply_homothety r) by easy; unfold t, dot; simpl; ring).
    simpl; nra. }
  apply le_epsilon; intros e He; destruct (powers_vanish r k e) as [n ?]; try lra.
  destruct (near n) as (p & ?%most & ?); nra.
Qed.

Lemma count_anchored z A n : forall g t, homothety t g -> 0 < t -> count maps s z A n g <> 0 ->
  exists x, A x /\ forall v c, (forall p, E p -> dot v p <= c) ->
    dot v x <= dot v (shift g) + (t - t * r ^ n) * c + t * r ^ n * dot v z.
Proof.
  induction n; intros g t form pos hit.
  - exists (apply g z); split; [revert hit; simpl; indicators; easy|].
    intros; rewrite (apply_homothety t) by easy; unfold dot; simpl; lra.
  - assert (exists f, In f maps /\ count maps s z A n (compose g f) <> 0) as (f & Hf & own).
    { apply NNPP; intros none; apply hit, (count_vanishes S); intros; apply NNPP; eauto. }
    apply (IHn _ (t * r)) in own as (x & ? & bound); [|apply homothety_compose; auto|nra].
    2: now apply (proj1 (Forall_forall _ _) homotheties).
    exists x; split; auto; intros v c most; specialize (bound v c most).
    pose proof (shift_bound f v c Hf most).
    replace (dot v (shift (compose g f))) with (dot v (shift g) + t * dot v (shift f)) in bound
      by (simpl; rewrite (apply_homothety t) by easy; unfold dot; simpl; ring).
    simpl; nra.
Qed.

Lemma anchored_within z A n g k : (forall p, E p -> within corners pad p) ->
  homothety (ratio g) g -> 0 < ratio g -> k = ratio g * r ^ n -> count maps s z A n g <> 0 ->
  exists x, A x /\
    within (map (apply (lessened k g)) corners) ((ratio g - k) * pad) (minus x (k * fst z, k * snd z)).
Proof.
  intros hull form pos Hk (x & ? & bound)%(count_anchored z A n g _ form pos); rewrite <- Hk in bound.
  assert (r ^ n <= 1) by (clear - r_range; induction n; simpl; nra); assert (k <= ratio g) by nra.
  exists x; split; auto; intros v; destruct (farthest_corner corners v) as (q & ? & far).
  { destruct (inhabited _ _ _ S) as [p Hp], (hull p Hp v) as (? & ? & _); now intros ->. }
  eexists; split; [apply in_map; eassumption|].
  rewrite (apply_homothety (ratio g - k)) by (split; [easy|apply form]).
  lapply (bound v (dot v q + pad * norm v)); [unfold dot; simpl; lra|].
  intros p Hp; destruct (hull p Hp v) as (y & ?%far & ?); lra.
Qed.

End Attractor.
