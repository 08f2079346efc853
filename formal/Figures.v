(** * Cylinders in intervals, and the tests of distance between them *)

From Packcert Require Export Hull Soundness Packed.

(** A similitude and its mass. [along] and [across] are its ratio times its cosine and its sine. *)
Record tile := Tile {
  size : interval; along : interval; across : interval; flipped : bool; moved : box; heft : interval
}.

Definition unit_tile : tile := Tile one one zero false (zero, zero) one.

Definition tile_of (p : piece) : tile :=
  Tile (r p) (mul (r p) (cosine p)) (mul (r p) (sine p)) (flips p) (offset p) (share p).

Definition put (t : tile) (p : box) : box :=
  let y := if flipped t then I.neg (snd p) else snd p in
  (add (sub (mul (along t) (fst p)) (mul (across t) y)) (fst (moved t)),
   add (add (mul (across t) (fst p)) (mul (along t) y)) (snd (moved t))).

Definition product (t u : tile) : tile :=
  let b := if flipped t then I.neg (across u) else across u in
  Tile (mul (size t) (size u))
    (sub (mul (along t) (along u)) (mul (across t) b)) (add (mul (across t) (along u)) (mul (along t) b))
    (xorb (flipped t) (flipped u)) (put t (moved u)) (mul (heft t) (heft u)).

Definition reciprocal (t : tile) : tile :=
  let k := mul (size t) (size t) in
  let turned m := Tile (div one (size t)) (div (along t) k)
    (div (if flipped t then across t else I.neg (across t)) k) (flipped t) m (div one (heft t)) in
  turned (put (turned (zero, zero)) (I.neg (fst (moved t)), I.neg (snd (moved t)))).

Record tile_has (s : R) (t : tile) (g : similitude) : Prop := {
  tile_ratio : 0 < ratio g;
  has_size : has (size t) (ratio g);
  has_along : has (along t) (ratio g * cos (angle g));
  has_across : has (across t) (ratio g * sin (angle g));
  has_flipped : flipped t = mirrored g;
  has_moved : box_has (moved t) (shift g);
  has_heft : has (heft t) (weight s g)
}.

Lemma has_equal i x y : has i x -> x = y -> has i y.
Proof. now intros ? <-. Qed.

(** Encloses the term that the interval computes, and leaves that it equals the goal's. *)
Ltac computed := eapply has_equal; [
  repeat (eassumption || simple apply has_zero || simple apply has_one || simple eapply has_add ||
    simple eapply has_sub || simple eapply has_mul || simple eapply has_div || simple eapply has_neg)|].

Lemma put_has t g b p :
  has (along t) (ratio g * cos (angle g)) -> has (across t) (ratio g * sin (angle g)) ->
  flipped t = mirrored g -> box_has (moved t) (shift g) -> box_has b p -> box_has (put t b) (apply g p).
Proof.
  intros ? ? flip [] []; unfold put, apply, linear, box_has; rewrite flip.
  destruct (mirrored g); cbn [fst snd]; split; computed; ring.
Qed.

Lemma unit_tile_has s : tile_has s unit_tile identity.
Proof.
  split; rewrite ?weight_identity; simpl; rewrite ?cos_0, ?sin_0; rewrite ?Rmult_1_l;
    [lra|enclosed..|easy|split; apply has_zero|enclosed].
Qed.

Lemma tile_of_has s p f : contracts f -> encloses s p f -> tile_has s (tile_of p) f.
Proof. intros [] []; split; simpl; enclosed. Qed.

Lemma product_has s t u f g : tile_has s t f -> tile_has s u g -> tile_has s (product t u) (compose f g).
Proof.
  intros [? ? ? ? flip ? ?] [? ? ? ? flip' ? ?]; split; rewrite ?weight_compose by easy;
    cbn [product compose size along across flipped moved heft ratio angle mirrored shift];
    [nra|enclosed| | |congruence|now apply put_has|enclosed];
    rewrite flip; destruct (mirrored f); computed; rewrite ?cos_minus, ?sin_minus, ?cos_plus, ?sin_plus; ring.
Qed.

Lemma reciprocal_has s t g : tile_has s t g -> tile_has s (reciprocal t) (inverse g).
Proof.
  intros [? ? ? ? flip [] ?]; split; rewrite ?weight_inverse by easy;
    [apply Rdiv_lt_0_compat; lra|..]; try apply put_has;
    cbn [reciprocal inverse size along across flipped moved heft ratio angle mirrored shift];
    try solve [easy|enclosed|split; cbn [fst snd]; enclosed];
    rewrite ?flip; destruct (mirrored g); computed; rewrite ?cos_neg, ?sin_neg; field; lra.
Qed.

(** ** Figures *)

(** The points within some distance of a polygon. [margin] holds that distance and its negative.
    [middle] only gives the direction of a test. *)
Record figure := Figure { corners : list box; margin : interval; middle : box }.

Definition figure_has (F : figure) (p : point) : Prop :=
  exists l pad c, Forall2 box_has (corners F) l /\ 0 <= pad /\ has (margin F) pad /\
    has (margin F) (- pad) /\ box_has (middle F) c /\ within l pad p.

Definition put_figure (t : tile) (F : figure) : figure :=
  Figure (map (put t) (corners F)) (mul (size t) (margin F)) (put t (middle F)).

Definition inner (v p : box) : interval := add (mul (fst v) (fst p)) (mul (snd v) (snd p)).

Fixpoint inners (v : box) (l : list box) : interval :=
  match l with [] => zero | [p] => inner v p | p :: rest => I.join (inner v p) (inners v rest) end.

(** The values of v·x on the figure, where n is the length of v. *)
Definition extent (v : box) (n : interval) (F : figure) : interval :=
  add (inners v (corners F)) (mul (margin F) n).

Definition joining (p q : box) : box := (sub (fst q) (fst p), sub (snd q) (snd p)).

Definition farther_along (d : interval) (F G : figure) (v : box) : bool :=
  let n := span (zero, zero) v in less (add (extent v n F) (mul d n)) (extent v n G).

Definition farther (d : interval) (F G : figure) : bool := farther_along d F G (joining (middle F) (middle G)).

(** A symmetry may move the middle, and with it the direction that a certificate relies on. The best
    direction is along or across a line through two corners. *)
Definition farther_somehow (d : interval) (F G : figure) : bool :=
  farther d F G |||
  let l := corners F ++ corners G in
  existsb (fun p => existsb (fun q =>
    let v := joining p q in farther_along d F G v ||| farther_along d F G (snd v, I.neg (fst v))) l) l.

Definition nearer (d : interval) (F G : figure) : bool :=
  let room := sub d (add (margin F) (margin G)) in
  all (fun p => all (fun q => less (span p q) room) (corners G)) (corners F).

Lemma related_map {A B C D} (P : A -> B -> Prop) (Q : C -> D -> Prop) f g l m :
  Forall2 P l m -> (forall a b, P a b -> Q (f a) (g b)) -> Forall2 Q (map f l) (map g m).
Proof. induction 1; simpl; auto. Qed.

Lemma inners_has vi v bs l q : box_has vi v -> Forall2 box_has bs l -> In q l -> has (inners vi bs) (dot v q).
Proof.
  intros []; induction 1 as [|b p bs l [] rest]; [easy|].
  assert (has (inner vi b) (dot v p)) by (unfold inner, dot; enclosed).
  destruct rest; intros [<-|Hq]; [easy..|now apply has_join_left|now apply has_join, IHrest].
Qed.

Lemma norm_has vi v : box_has vi v -> has (span (zero, zero) vi) (norm v).
Proof. apply has_span; split; apply has_zero. Qed.

Lemma extent_has vi v ni F p :
  box_has vi v -> has ni (norm v) -> figure_has F p -> has (extent vi ni F) (dot v p).
Proof.
  intros ? ? (l & pad & _ & ? & _ & ? & ? & _ & (q & q' & ? & ? & between)%(within_both_ways _ _ _ v)).
  refine (has_connected _ _ _ _ _ _ between); (apply has_add; [eapply inners_has; eauto|enclosed]).
Qed.

Lemma joining_has a b p q : box_has a p -> box_has b q -> box_has (joining a b) (minus q p).
Proof. intros [] []; split; now apply has_sub. Qed.

Lemma farther_along_correct di d F G vi v p q : farther_along di F G vi = true -> box_has vi v ->
  has di d -> figure_has F p -> figure_has G q -> d < distance p q.
Proof.
  intros test Hv ? HF HG; pose proof (norm_has _ _ Hv); unfold farther_along in test.
  assert (dot v p + d * norm v < dot v q).
  { apply (less_correct _ _ _ _ test); [apply has_add; [|enclosed]|]; now apply extent_has. }
  pose proof (dot_distance v q p); pose proof (norm_nonneg v); nra.
Qed.

Lemma farther_correct di d F G p q :
  farther di F G = true -> has di d -> figure_has F p -> figure_has G q -> d < distance p q.
Proof.
  intros test ? HF HG; pose proof HF as (_ & _ & a & _ & _ & _ & _ & Ha & _).
  pose proof HG as (_ & _ & b & _ & _ & _ & _ & Hb & _).
  now apply (farther_along_correct _ _ _ _ _ _ _ _ test (joining_has _ _ _ _ Ha Hb)).
Qed.

Lemma farther_somehow_correct di d F G p q :
  farther_somehow di F G = true -> has di d -> figure_has F p -> figure_has G q -> d < distance p q.
Proof.
  intros test ? HF HG; unfold farther_somehow in test; first_test test far; [now apply (farther_correct di d F G)|].
  assert (forall b, In b (corners F ++ corners G) -> exists x, box_has b x) as real.
  { destruct HF as (l & _ & _ & Hl & _), HG as (m & _ & _ & Hm & _).
    generalize (Forall2_app Hl Hm); generalize (corners F ++ corners G) (l ++ m); clear.
    induction 1; intros b []; subst; eauto. }
  apply existsb_exists in test as (a & [x Ha]%real & (b & [y Hb]%real & test)%existsb_exists).
  pose proof (joining_has _ _ _ _ Ha Hb) as Hv; first_test test straight.
  - now apply (farther_along_correct _ _ _ _ _ _ _ _ straight Hv).
  - apply (farther_along_correct _ _ _ _ _ (snd (minus y x), - fst (minus y x)) _ _ test); auto.
    split; [|apply has_neg]; apply Hv.
Qed.

Lemma nearer_correct di d F G p q :
  nearer di F G = true -> has di d -> figure_has F p -> figure_has G q -> distance p q <= d.
Proof.
  intros test ? (l & a & _ & Hl & ? & ? & _ & _ & Hp) (m & b & _ & Hm & ? & ? & _ & _ & Hq).
  destruct (within_distance l m a b p q) as (x & y & Hx & Hy & ?); auto.
  destruct (all_correct _ _ _ _ Hl test x Hx) as (xi & ? & row), (all_correct _ _ _ _ Hm row y Hy) as (yi & ? & ?).
  assert (distance x y < d - (a + b)) by tested; lra.
Qed.

(** ** The system in intervals *)

Record ground := Ground { tiles : list tile; outline : figure; exponent : interval }.

Record ground_has (G : ground) (maps : list similitude) (E : set) (s : R) : Prop := {
  system : self_similar maps E s;
  has_tiles : Forall2 (tile_has s) (tiles G) maps;
  has_exponent : has (exponent G) s;
  has_outline : exists l pad c, Forall2 box_has (corners (outline G)) l /\ 0 <= pad /\
    has (margin (outline G)) pad /\ has (margin (outline G)) (- pad) /\
    box_has (middle (outline G)) c /\ forall p, E p -> within l pad p
}.

Section Ground.
Variable G : ground.

Definition figure_of (t : tile) : figure := put_figure t (outline G).
Definition children (t : tile) : list tile := map (product t) (tiles G).

Fixpoint word_tile (w : word) : tile :=
  match w with [] => unit_tile | k :: rest => product (word_tile rest) (nth k (tiles G) unit_tile) end.

Definition copy_tile (c : copy) : tile := product (reciprocal (word_tile (fst c))) (word_tile (snd c)).

Context {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).

(** The figure of a tile holds what the image of the polygon holds. *)
Lemma figure_of_within t g :
  0 <= ratio g -> has (size t) (ratio g) -> (forall b p, box_has b p -> box_has (put t b) (apply g p)) ->
  exists l pad, (forall p, E p -> within l pad p) /\
    forall x, within (map (apply g) l) (ratio g * pad) x -> figure_has (figure_of t) x.
Proof.
  intros ? ? ?; destruct (has_outline _ _ _ _ HG) as (l & pad & c & ? & ? & ? & ? & ? & ?).
  exists l, pad; split; auto; intros; exists (map (apply g) l), (ratio g * pad), (apply g c).
  rewrite Ropp_mult_distr_r; simpl; repeat (split; [solve [nra|enclosed|auto|eapply related_map; eauto]|]); easy.
Qed.

Lemma figure_of_has t g p : tile_has s t g -> E p -> figure_has (figure_of t) (apply g p).
Proof.
  intros [] Hp; destruct (figure_of_within t g) as (l & pad & hull & all); auto using put_has; try lra.
  apply all, within_image; auto; lra.
Qed.

Lemma children_has t g : tile_has s t g -> Forall2 (tile_has s) (children t) (map (compose g) maps).
Proof. intros; apply (related_map _ _ _ _ _ _ (has_tiles _ _ _ _ HG)); intros; now apply product_has. Qed.

Lemma word_tile_has w : tile_has s (word_tile w) (word_map maps w).
Proof.
  induction w as [|k w IH]; [apply unit_tile_has|apply product_has; [easy|]].
  generalize (has_tiles _ _ _ _ HG); clear; intros H; revert k.
  induction H; intros [|k]; simpl; auto using unit_tile_has.
Qed.

Lemma copy_tile_has c : tile_has s (copy_tile c) (copy_map maps c).
Proof. apply product_has; [apply reciprocal_has|]; apply word_tile_has. Qed.

End Ground.

(** Related lists get the same plans. *)
Lemma assign_related {A B} (P : A -> B -> Prop) l m : Forall2 P l m -> forall plans,
  Forall2 (fun a b => P (fst a) (fst b) /\ snd a = snd b) (assign l plans) (assign m plans).
Proof. induction 1; simpl; auto. Qed.

Lemma assign_member {A} (a : A) l : In a l -> forall plans, exists p, In (a, p) (assign l plans).
Proof.
  induction l as [|b l IH]; simpl; intros [] plans; subst; eauto; destruct (IH H (tl plans)); eauto.
Qed.
