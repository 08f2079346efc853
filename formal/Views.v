(** * Views bring every small set into the window

    A view is a list of copies of E. Enlarged from a piece of E to the whole, the copies of a view
    give no more mass to a set than those of some other view do. *)

From Packcert Require Export Figures Covers.

(** For each letter, the parts of a copy that its piece sees, each with the copy that it is seen as.
    These words have their first letter first. *)
Definition links : Type := list (list (list nat * copy)).

Section Checker.
Variables (G : ground) (reach : interval) (table : list (copy * links)) (ties : list (copy * copy)).

(** Whether two cylinders are out of reach, by splitting the larger. *)
Fixpoint out_of_reach (fuel : nat) (t u : tile) : bool :=
  farther reach (figure_of G t) (figure_of G u) |||
  match fuel with
  | O => false
  | S fuel => if less (size t) (size u) then all (out_of_reach fuel t) (children G u)
              else all (fun t => out_of_reach fuel t u) (children G t)
  end.

Definition is_same (a b : copy) : bool :=
  let equal a b := if copy_eq_dec a b then true else false in
  equal a b ||| (equal a (fst a, fst a) &&& equal b itself) |||
  existsb (fun tie => equal a (fst tie) &&& equal b (snd tie)) ties.

Fixpoint gather {A} (each : A -> option (list copy)) (l : list A) : option (list copy) :=
  match l with
  | [] => Some []
  | a :: rest =>
      match each a with Some m => option_map (app m) (gather each rest) | None => None end
  end.

Definition below (k : nat) (l : list (list nat * copy)) : list (list nat * copy) :=
  flat_map (fun '(w, c) => match w with j :: w => if (j =? k)%nat then [(w, c)] else [] | [] => [] end) l.

Definition patience : nat := 60.

(** The copies that stand for the parts of [c] within reach. *)
Fixpoint seen (fuel : nat) (c : copy) (l : list (list nat * copy)) : option (list copy) :=
  match l, fuel with
  | [], _ => if out_of_reach patience unit_tile (copy_tile G c) then Some [] else None
  | ([], target) :: _, _ => if is_same c target then Some [target] else None
  | _, S fuel => gather (fun k => seen fuel (fst c, k :: snd c) (below k l)) (seq 0 (length (tiles G)))
  | _, O => None
  end.

Definition step (view : list copy) (k : nat) : option (list copy) :=
  gather (fun c =>
    match find (fun row => if copy_eq_dec c (fst row) then true else false) table with
    | Some (_, l) => seen depth (k :: fst c, snd c) (nth k l [])
    | None => None
    end) view.

(** Whether each step of each view is [related] to one of the views. *)
Definition is_closed (related : list copy -> list copy -> bool) (views : list (list copy)) : bool :=
  forallb (fun view => forallb (fun k =>
    match step view k with Some next => existsb (related next) views | None => false end)
    (seq 0 (length (tiles G)))) views.

End Checker.

Local Opaque depth patience.

Lemma sum_letters {A} (g : A -> R) default l : sum g l = sum (fun k => g (nth k l default)) (seq 0 (length l)).
Proof. induction l; simpl; [|rewrite <- seq_shift, sum_map, IHl]; easy. Qed.

Lemma gather_parts {A} (each : A -> option (list copy)) l : forall m, gather each l = Some m ->
  exists part, m = flat_map part l /\ forall a, In a l -> each a = Some (part a).
Proof.
  intros m H; exists (fun a => match each a with Some m => m | None => [] end); revert m H.
  induction l as [|a l IH]; simpl; intros m; [now intros [= <-]|].
  destruct (each a) eqn:own, (gather each l); intros [= <-]; destruct (IH _ eq_refl) as [<- ?].
  split; [easy|]; intros b [<-|]; [now rewrite own|auto].
Qed.

Lemma sum_flat_map {A B} (g : B -> R) (h : A -> list B) l : sum g (flat_map h l) = sum (fun a => sum g (h a)) l.
Proof. induction l; simpl; [|rewrite sum_app, IHl]; easy. Qed.

Section Sound.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.
Let shrinking := contracting _ _ _ S.
Variables (reach : interval) (to : R) (table : list (copy * links)) (ties : list (copy * copy)).
Hypothesis Hreach : has reach to.
Hypothesis tied : Forall (fun tie => same (copy_map maps (fst tie)) (copy_map maps (snd tie))) ties.

(** The mass that a view gives to a set. *)
Definition viewed (A : set) (view : list copy) : R := sum (fun c => given S A (copy_map maps c)) view.

Lemma letters : length (tiles G) = length maps.
Proof. generalize (has_tiles _ _ _ _ HG); generalize (tiles G) maps; induction 1; simpl; auto. Qed.

Lemma out_of_reach_correct fuel : forall t u g h p q, tile_has s t g -> tile_has s u h -> E p -> E q ->
  out_of_reach G reach fuel t u = true -> to < distance (apply g p) (apply h q).
Proof.
  induction fuel as [fuel IH] using lt_wf_ind; intros t u g h p q Ht Hu Hp Hq test.
  destruct fuel; cbn [out_of_reach] in test; first_test test far; try easy;
    try solve [apply (farther_correct _ _ _ _ _ _ far Hreach); now apply (figure_of_has G HG)].
  destruct (less _ _).
  - destruct (backward _ _ _ S q Hq) as (f & x & Hf & ? & ->); rewrite <- apply_compose.
    destruct (all_correct _ _ _ _ (children_has G HG u h Hu) test _ (in_map _ _ _ Hf)) as (c & ? & ?).
    apply (IH fuel (le_n _) t c); auto.
  - destruct (backward _ _ _ S p Hp) as (f & x & Hf & ? & ->); rewrite <- apply_compose.
    destruct (all_correct _ _ _ _ (children_has G HG t g Ht) test _ (in_map _ _ _ Hf)) as (c & ? & ?).
    apply (IH fuel (le_n _) c u); auto.
Qed.

Lemma is_same_correct a b : is_same ties a b = true -> same (copy_map maps a) (copy_map maps b).
Proof.
  unfold is_same; destruct (copy_eq_dec a b) as [->|_]; [easy|]; intros test; first_test test diagonal.
  - destruct (copy_eq_dec a _) as [->|], (copy_eq_dec b itself) as [->|]; try easy; now apply copy_diagonal.
  - apply existsb_exists in test as (tie & ? & ?).
    destruct (copy_eq_dec a (fst tie)) as [->|], (copy_eq_dec b (snd tie)) as [->|]; try easy.
    now apply (proj1 (Forall_forall _ _) tied).
Qed.

(** The copies in the list are parts of the first copy, and the rest of it is out of reach. *)
Inductive splits : copy -> list copy -> Prop :=
| splits_far c : (forall p q, E p -> E q -> to < distance p (apply (copy_map maps c) q)) -> splits c []
| splits_same c target : same (copy_map maps c) (copy_map maps target) -> splits c [target]
| splits_parts u v part : (forall k, In k (seq 0 (length maps)) -> splits (u, k :: v) (part k)) ->
    splits (u, v) (flat_map part (seq 0 (length maps))).

Lemma seen_correct fuel : forall c l m, seen G reach ties fuel c l = Some m -> splits c m.
Proof.
  induction fuel as [fuel IH] using lt_wf_ind; intros [u v] l m.
  assert (out_of_reach G reach patience unit_tile (copy_tile G (u, v)) = true -> splits (u, v) []) as far.
  { intros test; constructor; intros p q Hp Hq; rewrite <- (apply_identity p).
    exact (out_of_reach_correct _ _ _ _ _ p q (unit_tile_has s) (copy_tile_has G HG _) Hp Hq test). }
  destruct fuel, l as [|[[|] target] l]; cbn [seen]; try easy;
    try solve [destruct out_of_reach; intros [= <-]; auto
              |destruct is_same eqn:?; intros [= <-]; now apply splits_same, is_same_correct].
  rewrite letters; intros (part & -> & each)%gather_parts; apply splits_parts; intros k ?%each; eauto.
Qed.

Lemma step_parts view k next : step G reach table ties view k = Some next ->
  exists part, next = flat_map part view /\ forall c, In c view -> splits (k :: fst c, snd c) (part c).
Proof.
  intros (part & -> & each)%gather_parts; exists part; split; auto; intros c own%each.
  destruct find as [[_ l]|]; [now apply seen_correct in own|easy].
Qed.

Let pos := copy_ratio maps shrinking.

Lemma given_child A u v k :
  given S A (compose (copy_map maps (u, v)) (nth k maps identity)) = given S A (copy_map maps (u, k :: v)).
Proof. apply given_same; auto using copy_child; apply Rmult_lt_0_compat; auto using letter_ratio. Qed.

Lemma given_enlarged A u v k : let f := nth k maps identity in
  given S A (copy_map maps (u, v)) = weight s f * given S (preimage f A) (copy_map maps (k :: u, v)).
Proof.
  pose proof (letter_ratio maps shrinking k); simpl; rewrite <- given_compose by auto.
  apply given_same; auto using copy_enlarged; apply Rmult_lt_0_compat; auto.
Qed.

Lemma splits_given A c m : (exists p, E p /\ A p) -> diameter_at_most to A ->
  splits c m -> given S A (copy_map maps c) <= viewed A m.
Proof.
  intros (p & Hp & Ap) narrow; unfold viewed; induction 1 as [c far|c target equal|u v part _ IH].
  - unfold given; rewrite outer_missed; [simpl; lra|]; intros q Hq Aq.
    specialize (far p q Hp Hq); specialize (narrow _ _ Ap Aq); lra.
  - rewrite (given_same S A _ _ (pos _) (pos _) equal); simpl; lra.
  - apply (Rle_trans _ _ _ (given_split S A _ (pos _))); rewrite (sum_letters _ identity), sum_flat_map.
    apply sum_le; intros k ?; rewrite given_child; auto.
Qed.

Lemma step_correct A view k next : let f := nth k maps identity in
  (exists p, E p /\ A (apply f p)) -> diameter_at_most to (preimage f A) ->
  step G reach table ties view k = Some next -> viewed A view <= weight s f * viewed (preimage f A) next.
Proof.
  intros f met narrow (part & -> & each)%step_parts; unfold viewed; rewrite sum_flat_map, <- sum_factor.
  apply sum_le; intros [u v] ?%each; rewrite (given_enlarged A u v k).
  apply Rmult_le_compat_l; [left; apply weight_pos|now apply splits_given].
Qed.

Lemma closed_step related views view k :
  is_closed G reach table ties related views = true -> In view views -> (k < length maps)%nat ->
  exists next other, step G reach table ties view k = Some next /\ In other views /\ related next other = true.
Proof.
  intros closed Hview ?; pose proof (proj1 (forallb_forall _ _) (proj1 (forallb_forall _ _) closed view Hview) k) as test.
  rewrite in_seq, letters in test; specialize (test ltac:(lia)).
  destruct step; [apply existsb_exists in test as (? & ? & ?); eauto|easy].
Qed.

Theorem every_set views from L : 0 < L -> 0 < from -> (forall f, In f maps -> from <= ratio f * to) ->
  is_closed G reach table ties are_among views = true ->
  (forall view A d, In view views -> (exists p, E p /\ A p) -> from <= d <= to -> narrower d A ->
    L * viewed A view <= Rpower d s) ->
  forall view A d, In view views -> (exists p, E p /\ A p) -> 0 < d <= to -> narrower d A ->
    L * viewed A view <= Rpower d s.
Proof.
  intros HL ? window closed cases; destruct (largest_ratio maps shrinking) as (q & Hq & most).
  intros view A d Hview met range; destruct (powers_vanish q from d) as [n Hn]; try lra.
  revert view A d Hview met range Hn; induction n; intros view A d Hview met range Hn narrow;
    (destruct (Rle_dec from d); [apply cases; auto; lra|]); simpl in Hn; [lra|].
  destruct met as (? & (f & p & Hf & Hp & ->)%(backward _ _ _ S) & Ap), narrow as (c & ? & wide).
  destruct (In_nth _ _ identity Hf) as (k & Hk & letter), (shrinking f Hf).
  specialize (window f Hf); specialize (most f Hf).
  assert (ratio f * (d / ratio f) = d /\ ratio f * (c / ratio f) = c) as [Hd ?] by (split; field; lra).
  assert (diameter_at_most (c / ratio f) (preimage f A)) as enlarged.
  { intros x y Hx Hy; specialize (wide _ _ Hx Hy); rewrite distance_apply in wide by easy; nra. }
  assert (c / ratio f < d / ratio f /\ 0 < d / ratio f <= to) as [? ?] by (repeat split; nra).
  destruct (closed_step _ _ _ _ closed Hview Hk) as (next & larger & stepped & ? & inside).
  apply (step_correct A) in stepped; rewrite ?letter in *; [|eauto|intros x y Hx Hy; specialize (enlarged x y Hx Hy); lra].
  assert (viewed (preimage f A) next <= viewed (preimage f A) larger) by (apply sum_among; auto using given_nonneg).
  assert (L * viewed (preimage f A) larger <= Rpower (d / ratio f) s).
  { apply IHn; eauto; [nra|now exists (c / ratio f)]. }
  rewrite <- Hd, <- Rpower_mult_distr by easy; pose proof (@weight_pos s f); unfold weight in *.
  apply Rle_trans with (Rpower (ratio f) s * (L * viewed (preimage f A) next)); [nra|apply Rmult_le_compat_l; nra].
Qed.

End Sound.
