(** * Products and inverses of similitudes, and the copies that words name *)

From Packcert Require Export Mass.

Definition identity : similitude := with_shift 1 0 false (0, 0).

Definition compose (f g : similitude) : similitude :=
  with_shift (ratio f * ratio g) (if mirrored f then angle f - angle g else angle f + angle g)
    (xorb (mirrored f) (mirrored g)) (apply f (shift g)).

Definition inverse (f : similitude) : similitude :=
  let turned := with_shift (1 / ratio f) (if mirrored f then angle f else - angle f) (mirrored f) in
  turned (apply (turned (0, 0)) (- fst (shift f), - snd (shift f))).

Lemma apply_identity p : apply identity p = p.
Proof. destruct p; unfold apply, linear; simpl; rewrite cos_0, sin_0; f_equal; ring. Qed.

Lemma apply_compose f g p : apply (compose f g) p = apply f (apply g p).
Proof.
  unfold compose, apply, linear; simpl; destruct (mirrored f), (mirrored g); simpl;
    rewrite ?cos_minus, ?sin_minus, ?cos_plus, ?sin_plus; f_equal; ring.
Qed.

Lemma apply_inverse f p : apply (inverse f) p = undo f p.
Proof.
  unfold inverse, apply, undo, linear, Rdiv; simpl; destruct (mirrored f);
    rewrite ?cos_neg, ?sin_neg; f_equal; ring.
Qed.

Lemma weight_compose s f g :
  0 < ratio f -> 0 < ratio g -> weight s (compose f g) = weight s f * weight s g.
Proof. intros; symmetry; now apply Rpower_mult_distr. Qed.

Lemma weight_identity s : weight s identity = 1.
Proof. unfold weight, Rpower; simpl; now rewrite ln_1, Rmult_0_r, exp_0. Qed.

Lemma weight_inverse s f : 0 < ratio f -> weight s (inverse f) = 1 / weight s f.
Proof.
  intros; unfold weight, Rpower, Rdiv; simpl; unfold Rdiv.
  rewrite !Rmult_1_l, ln_Rinv, <- exp_Ropp by easy; f_equal; ring.
Qed.

(** Two similitudes that are one map. *)
Definition same (f g : similitude) : Prop := forall p, apply f p = apply g p.

Lemma same_ratio f g : 0 < ratio f -> 0 < ratio g -> same f g -> ratio f = ratio g.
Proof.
  intros Hf Hg H; pose proof (distance_apply f (0, 0) (1, 0) Hf) as D.
  rewrite !H, distance_apply in D by easy.
  assert (0 < distance (0, 0) (1, 0)) by (apply sqrt_lt_R0; simpl; lra); nra.
Qed.

Lemma same_weight s f g : 0 < ratio f -> 0 < ratio g -> same f g -> weight s f = weight s g.
Proof. intros; unfold weight; now rewrite (same_ratio f g). Qed.

Lemma sum_map {A B} (g : B -> R) (h : A -> B) l : sum g (map h l) = sum (fun a => g (h a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_equal {A} (g h : A -> R) l : (forall a, In a l -> g a = h a) -> sum g l = sum h l.
Proof. intros H; apply Rle_antisym; apply sum_le; intros a ?%H; lra. Qed.

Lemma sum_factor {A} (g : A -> R) k l : sum (fun a => k * g a) l = k * sum g l.
Proof. induction l; simpl; [|rewrite IHl]; ring. Qed.

Lemma sum_swap {A B} (g : A -> B -> R) l m :
  sum (fun a => sum (g a) m) l = sum (fun b => sum (fun a => g a b) l) m.
Proof. induction l; simpl; [induction m; simpl; lra|now rewrite sum_plus, IHl]. Qed.

(** ** Words and copies *)

(** A word is held with its last letter first, and letters count from 0. *)
Definition word : Type := list nat.

(** The pair (u, v) names the map f_u⁻¹ ∘ f_v. *)
Definition copy : Type := word * word.

Definition itself : copy := ([], []).

Definition copy_eq_dec (a b : copy) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

(** The list without the first [c] in it. *)
Fixpoint without (c : copy) (l : list copy) : list copy :=
  match l with [] => [] | a :: rest => if copy_eq_dec c a then rest else a :: without c rest end.

(** Whether [m] holds each copy as often as [l] does. *)
Fixpoint are_among (l m : list copy) : bool :=
  match l with
  | [] => true
  | c :: rest => if in_dec copy_eq_dec c m then are_among rest (without c m) else false
  end.

Lemma sum_without (g : copy -> R) c l :
  sum g l = (if in_dec copy_eq_dec c l then g c else 0) + sum g (without c l).
Proof.
  induction l as [|a l IH]; [simpl; lra|]; cbn [without].
  destruct (copy_eq_dec c a), (in_dec _ c (a :: l)) as [H|H], (in_dec _ c l); simpl in *; subst;
    try lra; intuition congruence.
Qed.

Lemma sum_among (g : copy -> R) l : (forall c, 0 <= g c) ->
  forall m, are_among l m = true -> sum g l <= sum g m.
Proof.
  intros pos; induction l as [|c l IH]; cbn [are_among]; intros m H; [now apply sum_nonneg|].
  rewrite (sum_without g c m); destruct in_dec; [apply IH in H; simpl; lra|easy].
Qed.

Section Words.
Variable maps : list similitude.

Fixpoint word_map (w : word) : similitude :=
  match w with [] => identity | k :: rest => compose (word_map rest) (nth k maps identity) end.

Definition copy_map (c : copy) : similitude := compose (inverse (word_map (fst c))) (word_map (snd c)).

Lemma apply_itself p : apply (copy_map itself) p = p.
Proof.
  unfold copy_map; simpl; rewrite apply_compose, apply_inverse; apply undo_apply; simpl; lra.
Qed.

Hypothesis shrinking : forall f, In f maps -> contracts f.

Lemma letter_ratio k : 0 < ratio (nth k maps identity).
Proof. destruct (nth_in_or_default k maps identity) as [[]%shrinking| ->]; simpl; lra. Qed.

Lemma word_ratio w : 0 < ratio (word_map w).
Proof. induction w as [|k w]; simpl; [|pose proof (letter_ratio k)]; nra. Qed.

Lemma copy_ratio c : 0 < ratio (copy_map c).
Proof. apply Rmult_lt_0_compat; [apply Rdiv_lt_0_compat; [lra|]|]; apply word_ratio. Qed.

Lemma copy_diagonal u : same (copy_map (u, u)) (copy_map itself).
Proof.
  intros p; rewrite apply_itself; unfold copy_map.
  rewrite apply_compose, apply_inverse; apply undo_apply, word_ratio.
Qed.

Lemma copy_child u v k :
  same (compose (copy_map (u, v)) (nth k maps identity)) (copy_map (u, k :: v)).
Proof. intros p; unfold copy_map; simpl; now rewrite !apply_compose. Qed.

Lemma copy_enlarged u v k :
  same (copy_map (u, v)) (compose (nth k maps identity) (copy_map (k :: u, v))).
Proof.
  intros p; unfold copy_map; cbn [fst snd]; rewrite !apply_compose, !apply_inverse.
  rewrite <- (apply_undo (word_map (k :: u)) (apply _ p)) at 1 by apply word_ratio.
  cbn [word_map]; rewrite apply_compose; apply undo_apply, word_ratio.
Qed.

End Words.

(** ** Homotheties *)

Definition homothety (k : R) (f : similitude) : Prop := ratio f = k /\ angle f = 0 /\ mirrored f = false.

Lemma apply_homothety k f p :
  homothety k f -> apply f p = (k * fst p + fst (shift f), k * snd p + snd (shift f)).
Proof. unfold apply, linear; intros (-> & -> & ->); rewrite cos_0, sin_0; simpl; f_equal; ring. Qed.

Lemma homothety_compose k l f g : homothety k f -> homothety l g -> homothety (k * l) (compose f g).
Proof. unfold homothety; simpl; intros (-> & -> & ->) (-> & -> & ->); repeat split; ring. Qed.

(** Whether the words of the copy have one length, and letters below [count]. *)
Definition is_translate (count : nat) (c : copy) : bool :=
  (length (fst c) =? length (snd c))%nat && forallb (fun k => k <? count)%nat (fst c ++ snd c).

Lemma translate_homothety maps k c : 0 < k -> Forall (homothety k) maps ->
  is_translate (length maps) c = true -> homothety 1 (copy_map maps c).
Proof.
  intros pos all [lengths%Nat.eqb_eq letters]%andb_prop.
  rewrite forallb_app in letters; apply andb_prop in letters as [Hu Hv].
  assert (forall w, forallb (fun k => k <? length maps)%nat w = true ->
    homothety (k ^ length w) (word_map maps w)) as H.
  { induction w; simpl; [easy|]; intros [?%Nat.ltb_lt ?]%andb_prop; rewrite Rmult_comm.
    apply homothety_compose; auto; now apply Forall_nth. }
  destruct (H _ Hu) as (A & B & C), (H _ Hv) as (D & F & G); unfold homothety; simpl.
  rewrite A, B, C, D, F, G, lengths; repeat split; field; apply pow_nonzero; lra.
Qed.
