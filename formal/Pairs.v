(** * Pairs of distant cylinders bound the mass of a set

    The set misses one end of each pair. If no cylinder is charged more than its live mass, the set
    misses as much live mass as all the amounts together. *)

From Coq Require Import Uint63.
From Packcert Require Export Figures.

(** Some cylinders. The first has a number, a figure, a charge, a mass if it is a live leaf, and
    children. *)
Inductive forest :=
| Nil
| Node (number : int) (F : figure) (charged : N) (own : interval) (below rest : forest).

(** Charges n to the cylinder with the number k, and returns its figure. *)
Fixpoint charge (k : int) (n : N) (f : forest) : option (figure * forest) :=
  match f with
  | Nil => None
  | Node j F c own below rest =>
      if (k =? j)%uint63 then Some (F, Node j F (c + n) own below rest)
      else if match rest with Node next _ _ _ _ _ => (next <=? k)%uint63 | Nil => false end
      then match charge k n rest with Some (G, f) => Some (G, Node j F c own below f) | None => None end
      else match charge k n below with Some (G, f) => Some (G, Node j F c own f rest) | None => None end
  end.

(** Charges each pair to its ends, which must be more than d apart, and adds up the amounts. *)
Fixpoint charge_all (d : interval) (pairs : list (int * int * N)) (f : forest) (amount : N) : option (forest * N) :=
  match pairs with
  | [] => Some (f, amount)
  | (a, b, n) :: rest =>
      match charge a n f with
      | None => None
      | Some (A, f) =>
          match charge b n f with
          | None => None
          | Some (B, f) => if farther_somehow d A B then charge_all d rest f (amount + n) else None
          end
      end
  end.

Definition times (unit : interval) (n : N) : interval := mul unit (whole (Z.of_N n)).

(** The live mass and the load, if no load is above its live mass. *)
Fixpoint settle (unit : interval) (f : forest) : option (interval * N) :=
  match f with
  | Nil => Some (zero, 0%N)
  | Node _ _ c own below rest =>
      match settle unit below, settle unit rest with
      | Some (live, load), Some (live', load') =>
          let (live, load) := (add own live, (c + load)%N) in
          if (c =? 0)%N ||| less (times unit load) live then Some (add live live', (load + load')%N) else None
      | _, _ => None
      end
  end.

(** A bound on the mass of a set of diameter at most d. *)
Definition most_mass (d unit : interval) (pairs : list (int * int * N)) (f : forest) : option interval :=
  match charge_all d pairs f 0 with
  | None => None
  | Some (f, amount) =>
      match settle unit f with Some (live, _) => Some (sub live (times unit amount)) | None => None end
  end.

Section Sound.
(** Whether the set meets a figure. *)
Variable meets : figure -> Prop.

(** The set has the mass m in these cylinders. *)
Inductive weighs : forest -> R -> Prop :=
| weighs_nil : weighs Nil 0
| weighs_node j F c own below rest x m mb mr :
    has own x -> 0 <= x -> weighs below mb -> weighs rest mr -> 0 <= m <= x + mb -> m = 0 \/ meets F ->
    weighs (Node j F c own below rest) (m + mr).

Let real (n : N) : R := IZR (Z.of_N n).

Let real_add a b : real (a + b) = real a + real b.
Proof. unfold real; now rewrite N2Z.inj_add, plus_IZR. Qed.

Let real_nonneg n : 0 <= real n.
Proof. apply IZR_le, N2Z.is_nonneg. Qed.

(** The charges of the cylinders that the set misses. *)
Fixpoint paid (f : forest) : R :=
  match f with
  | Nil => 0
  | Node _ F c _ below rest => indicator (~ meets F) * real c + paid below + paid rest
  end.

Lemma charge_correct k n f m : weighs f m -> forall F f', charge k n f = Some (F, f') ->
  weighs f' m /\ paid f' = paid f + indicator (~ meets F) * real n.
Proof.
  induction 1 as [|j F c own below rest x m mb mr ? ? ? IHb ? IHr]; simpl; intros G f'; [easy|].
  destruct (k =? j)%uint63; [|destruct (match rest with Nil => false | _ => _ end)].
  - intros [= <- <-]; split; [econstructor; eauto|simpl; rewrite real_add; ring].
  - destruct (charge k n rest) as [[]|]; intros [= <- <-]; edestruct IHr; eauto.
    split; [econstructor; eauto|simpl; lra].
  - destruct (charge k n below) as [[]|]; intros [= <- <-]; edestruct IHb; eauto.
    split; [econstructor; eauto|simpl; lra].
Qed.

Lemma paid_nonneg f : 0 <= paid f.
Proof. induction f as [|? ? c]; simpl; [|pose proof (real_nonneg c)]; indicators. Qed.

Variables (d unit : interval) (u : R).
Hypothesis exclusive : forall A B, farther_somehow d A B = true -> meets A -> meets B -> False.
Hypotheses (Hu : has unit u) (u_pos : 0 < u).

Lemma charge_all_correct m pairs f' total : forall f amount,
  weighs f m -> real amount <= paid f -> charge_all d pairs f amount = Some (f', total) ->
  weighs f' m /\ real total <= paid f'.
Proof.
  induction pairs as [|[[a b] n] rest IH]; cbn [charge_all]; intros f amount Hf le; [now intros [= <- <-]|].
  destruct (charge a n f) as [[A g]|] eqn:Ha; [|easy]; destruct (charge b n g) as [[B h]|] eqn:Hb; [|easy].
  destruct (farther_somehow d A B) eqn:far; [|easy].
  destruct (charge_correct _ _ _ _ Hf _ _ Ha) as [Hg first], (charge_correct _ _ _ _ Hg _ _ Hb) as [Hh second].
  apply IH; auto; rewrite real_add, second, first; pose proof (real_nonneg n).
  specialize (exclusive A B far); indicators; tauto.
Qed.

Lemma settle_correct f m : weighs f m -> forall live load, settle unit f = Some (live, load) ->
  exists l, has live l /\ m + u * paid f <= l /\ paid f <= real load /\ u * real load <= l.
Proof.
  induction 1 as [|j F c own below rest x m mb mr ? ? ? IHb ? IHr ? hit]; cbn [settle paid].
  - intros ? ? [= <- <-]; exists 0; split; [enclosed|unfold real; simpl; lra].
  - destruct (settle unit below) as [[li n]|], (settle unit rest) as [[li' n']|]; try easy.
    destruct (IHb _ _ eq_refl) as (l & ? & ? & ? & ?), (IHr _ _ eq_refl) as (l' & ? & ? & ? & ?).
    destruct ((c =? 0)%N ||| less (times unit (c + n)) (add own li)) eqn:test; intros ? ? [= <- <-].
    assert (u * real (c + n) <= x + l) as fits.
    { destruct (N.eqb_spec c 0) as [->|]; [simpl; lra|unfold times, real in *; left; tested]. }
    exists (x + l + l'); split; [enclosed|]; rewrite !real_add in *; pose proof (real_nonneg c).
    indicators; repeat split; try lra; destruct hit; [nra|easy].
Qed.

Lemma most_mass_correct pairs f m Mi :
  weighs f m -> most_mass d unit pairs f = Some Mi -> exists M, has Mi M /\ m <= M.
Proof.
  intros Hf; unfold most_mass; destruct charge_all as [[g total]|] eqn:charged; [|easy].
  destruct (charge_all_correct _ _ _ _ _ 0%N Hf (paid_nonneg f) charged) as [Hg ?].
  destruct settle as [[live load]|] eqn:settled; intros [= <-].
  destruct (settle_correct _ _ Hg _ _ settled) as (l & ? & ? & _).
  exists (l - u * real total); split; [unfold times, real; enclosed|nra].
Qed.

End Sound.
