(** * The mass and the diameter of the set of the upper bound

    The set is the union of the leaves of a plan that are not out. *)

From Packcert Require Export Figures.

Section Checker.
Variables (G : ground) (d : interval).

Definition is_leaf (p : plan) : bool := match parts p with [] => true | _ => false end.

Fixpoint mass_of (fuel : nat) (p : plan) : interval :=
  if is_out p then zero else if is_leaf p then one else
  match fuel with
  | O => zero
  | S fuel => total (fun '(t, p) => mul (heft t) (mass_of fuel p)) (assign (tiles G) (parts p))
  end.

(** A leaf is split, by at most [spare] letters, only to make up for the margins. *)
Fixpoint close (fuel spare : nat) (t : tile) (p : plan) (F : figure) (u : tile) (q : plan) : bool :=
  is_out p ||| is_out q |||
  let F' := figure_of G u in
  nearer d F F' |||
  match fuel, (if is_leaf p &&& is_leaf q then spare else S spare) with
  | S fuel, S spare =>
      if if Bool.eqb (is_leaf p) (is_leaf q) then less (size t) (size u) else is_leaf p
      then all (fun '(u, q) => close fuel spare t p F u q) (assign (children G u) (parts q))
      else all (fun '(t, p) => close fuel spare u q F' t p) (assign (children G t) (parts p))
  | _, _ => false
  end.

Definition is_narrow (p : plan) : bool := close depth 60 unit_tile p (figure_of G unit_tile) unit_tile p.

End Checker.

Section Sound.
Context {G : ground} {maps : list similitude} {E : set} {s : R} (HG : ground_has G maps E s).
Let S := system _ _ _ _ HG.

Inductive region (p : plan) : set :=
| region_leaf x : is_out p = false -> parts p = [] -> E x -> region p x
| region_part f q x : is_out p = false -> In (f, q) (assign maps (parts p)) -> region q x -> region p (apply f x).

Let assigned {A} (a : A) q l : forall plans, In (a, q) (assign l plans) -> In a l.
Proof. induction l; simpl; [easy|intros plans [[= ->]|]; eauto]. Qed.

Lemma region_inside p x : region p x -> is_out p = false /\ E x.
Proof. induction 1 as [|? ? ? ? ? ?%assigned ? []]; auto using (forward _ _ _ S). Qed.

Lemma region_split p x : region p x ->
  exists f q y, In (f, q) (assign maps (parts p)) /\ region q y /\ x = apply f y.
Proof.
  intros [y _ -> (f & z & Hf & ? & ->)%(backward _ _ _ S)|]; [|eauto 6].
  exists f, (Plan (Uint63.of_Z 0) false []), z; repeat split; [|now constructor].
  clear - Hf; induction maps as [|g l IH]; [easy|]; destruct Hf as [->|]; [now left|right; now apply IH].
Qed.

Lemma mass_of_correct fuel : forall p, exists m, has (mass_of G fuel p) m /\ holds maps E s (region p) m.
Proof.
  assert (forall A, exists m, has zero m /\ holds maps E s A m) as nothing.
  { exists 0; split; [enclosed|apply (holds_nothing S); lra]. }
  induction fuel as [fuel IH] using lt_wf_ind; intros p.
  destruct fuel; cbn [mass_of]; (destruct (is_out p) eqn:out; [easy|]); (destruct (is_leaf p) eqn:leaf; [
    exists 1; split; [enclosed|apply holds_all; [lra|]]; intros; constructor; auto;
    unfold is_leaf in leaf; now destruct (parts p)|]); [easy|].
  match goal with |- context [total ?t _] => set (term := t) end.
  enough (forall ts fs, Forall2 (tile_has s) ts fs -> forall plans, incl (assign fs plans) (assign maps (parts p)) ->
    exists m, has (total term (assign ts plans)) m /\ holds_in maps E s fs (region p) m) as H.
  { destruct (H _ _ (has_tiles _ _ _ _ HG) _ (incl_refl _)) as (m & ? & ?%holds_in_all); eauto. }
  induction 1 as [|t f ts fs [] _ IHl]; intros plans; [exists 0; split; [apply has_zero|apply holds_in_nil; lra]|].
  cbn [assign]; set (q := hd _ plans); intros [? (k & ? & rest)%IHl]%incl_cons_inv.
  destruct (IH fuel (le_n _) q) as (m & ? & own); exists (weight s f * m + k); split; [simpl; enclosed|].
  eapply (holds_in_cons S); [apply (holds_weaken S _ _ _ _ own); [|apply Rle_refl]|apply rest|lra].
  intros x _ ?; now apply region_part with q.
Qed.

Variables (di : interval) (d : R).
Hypothesis Hd : has di d.

Lemma close_correct fuel : forall spare t p u q g h x y,
  tile_has s t g -> tile_has s u h -> region p x -> region q y ->
  close G di fuel spare t p (figure_of G t) u q = true -> distance (apply g x) (apply h y) <= d.
Proof.
  assert (forall test t g p x, tile_has s t g -> region p x -> all test (assign (children G t) (parts p)) = true ->
    exists u h q y, tile_has s u h /\ region q y /\ apply g x = apply h y /\ test (u, q) = true) as descend.
  { intros test t g p x Ht (f & q & y & Hf & ? & ->)%region_split each.
    assert (Forall2 (fun u f => tile_has s u (compose g f)) (children G t) maps) as related.
    { rewrite <- (map_id maps); apply (related_map _ _ _ _ _ _ (has_tiles _ _ _ _ HG)); intros; now apply product_has. }
    destruct (all_correct _ _ _ _ (assign_related _ _ _ related _) each _ Hf) as ([u ?] & [? equal] & ?).
    simpl in equal; subst; exists u, (compose g f), q, y; rewrite apply_compose; auto. }
  induction fuel as [fuel IH] using lt_wf_ind; intros spare t p u q g h x y Ht Hu Hx Hy test.
  destruct (region_inside _ _ Hx) as [in_p ?], (region_inside _ _ Hy) as [in_q ?].
  destruct fuel; cbn [close] in test; rewrite in_p, in_q in test; first_test test near; try easy;
    try solve [apply (nearer_correct _ _ _ _ _ _ near Hd); now apply (figure_of_has G HG)].
  destruct (if is_leaf p &&& is_leaf q then spare else Datatypes.S spare) as [|left]; [easy|]; first_test test second.
  - destruct (descend _ _ _ _ _ Hu Hy test) as (u' & h' & q' & y' & ? & ? & -> & ?).
    apply (IH fuel (le_n _) left t p u' q'); auto.
  - destruct (descend _ _ _ _ _ Ht Hx test) as (t' & g' & p' & x' & ? & ? & -> & ?).
    rewrite distance_sym; apply (IH fuel (le_n _) left u q t' p'); auto.
Qed.

Local Opaque close.

Lemma is_narrow_correct p : is_narrow G di p = true -> diameter_at_most d (region p).
Proof.
  intros test x y Hx Hy; rewrite <- (apply_identity x), <- (apply_identity y).
  exact (close_correct _ _ _ _ _ _ _ _ _ _ (unit_tile_has s) (unit_tile_has s) Hx Hy test).
Qed.

End Sound.
