(** * The forests and the pairs of a certificate, packed into integers

    Coq reads large terms slowly. Nothing is proved about the unpacking, since the checker is sound
    whatever comes of it. *)

From Coq Require Import List NArith Uint63.
Import ListNotations.
Local Open Scope uint63_scope.

(** Each integer holds digits, the least first, below a leading 1. *)
Inductive packed := Done | More (a b c d e f g h : int) (rest : packed) | Both (first second : packed).

Fixpoint digits_of (fuel : nat) (width n : int) (rest : list int) : list int :=
  match fuel with
  | O => rest
  | S fuel => if n <=? 1 then rest else n land (1 << width - 1) :: digits_of fuel width (n >> width) rest
  end.

Fixpoint digits (width : int) (p : packed) (rest : list int) : list int :=
  match p with
  | Done => rest
  | More a b c d e f g h p => fold_right (digits_of 62 width) (digits width p rest) [a; b; c; d; e; f; g; h]
  | Both p q => digits width p (digits width q rest)
  end.

(** A cylinder, with its place in preorder. A leaf has no parts. *)
Inductive plan := Plan { number : int; is_out : bool; parts : list plan }.

(** The members of [l] with their plans. Any that has none is a leaf that is not out. *)
Fixpoint assign {A} (l : list A) (plans : list plan) : list (A * plan) :=
  match l with [] => [] | a :: rest => (a, hd (Plan 0 false []) plans) :: assign rest (tl plans) end.

(** A forest has two bits for each cylinder, in reverse preorder: 0 is out, 1 is in, and 2 is split. *)
Definition read_plans (letters : nat) (p : packed) : list plan :=
  let marks := digits 2 p [] in
  let read '(k, stack) mark :=
    (k - 1, if mark =? 2 then Plan k false (firstn letters stack) :: skipn letters stack
            else Plan k (mark =? 0) [] :: stack) in
  snd (fold_left read marks (fold_left (fun k _ => k + 1) marks 0 - 1, [])).

(** Numbers are in base 32, least digit first. A digit with more to come has 32 added. *)
Fixpoint numbers (l : list int) (value place : int) : list int :=
  match l with
  | [] => []
  | d :: rest => if d <? 32 then value + d << place :: numbers rest 0 0
                 else numbers rest (value + (d - 32) << place) (place + 5)
  end.

Fixpoint natural (fuel : nat) (n : int) : N :=
  match fuel with
  | O => 0%N
  | S fuel => if n =? 0 then 0%N else (if n land 1 =? 0 then N.double else N.succ_double) (natural fuel (n >> 1))
  end.

(** Two ends and an amount. The ends are given by differences, as in a certificate. *)
Fixpoint triples (l : list int) (a b : int) : list (int * int * N) :=
  match l with
  | p :: q :: n :: rest =>
      let (a, b) := (a + p, if q land 1 =? 0 then b + q >> 1 else b - (q + 1) >> 1) in
      (a, b, natural 62 n) :: triples rest a b
  | _ => []
  end.

Definition read_pairs (p : packed) : list (int * int * N) := triples (numbers (digits 6 p []) 0 0) 0 0.
