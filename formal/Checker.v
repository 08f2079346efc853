(** * The checker

    It is plain: cylinders are enclosed in discs, and it uses no symmetry and no contact. It splits
    the cells by itself, so a few numbers are all that it needs from packcert. Nothing here need be
    trusted: see [Soundness.v]. *)

From Packcert Require Export Intervals.

(** Every integer here is a number in fixed point. *)
Record rough_map := Rough {
  rough_ratio : Z; rough_cosine : Z; rough_sine : Z; rough_mirrored : bool; rough_shift : Z * Z;
  (** The ratio to the powers [dimension_from] and [dimension_to]. Powers in floats are too rough. *)
  heavy : Z; light : Z
}.

Record hints := Hints {
  rough_maps : list rough_map;
  rough_lower : Z;
  rough_upper : Z;
  (** Numbers below and above the dimension. *)
  dimension_from : Z; dimension_to : Z;
  (** A disc that the maps keep. *)
  disc_centre : Z * Z; disc_radius : Z;
  (** A number below the gap. *)
  gap : Z;
  window_from : Z; window_to : Z;
  (** The ball of the lower bound. Its centre is in the cylinder of this word, counted from 0. *)
  ball_word : list nat; ball_radius : Z;
  (** The search gives up on cells and cylinders that are smaller than this share of their radius. *)
  finest : Z
}.

Record piece := Piece {
  r : interval; cosine : interval; sine : interval; flips : bool; offset : box;
  (** 1/r, cosine/r, sine/r, and r^s. *)
  growth : interval; back_cosine : interval; back_sine : interval; share : interval
}.

Definition piece_of (m : rough_map) : piece :=
  let r := about (rough_ratio m) in
  let (c, n) := (about (rough_cosine m), about (rough_sine m)) in
  Piece r c n (rough_mirrored m) (about (fst (rough_shift m)), about (snd (rough_shift m)))
    (div one r) (div c r) (div n r) (I.join (about (light m)) (about (heavy m))).

Definition forth (f : piece) (p : box) : box :=
  let y := if flips f then I.neg (snd p) else snd p in
  (add (mul (r f) (sub (mul (cosine f) (fst p)) (mul (sine f) y))) (fst (offset f)),
   add (mul (r f) (add (mul (sine f) (fst p)) (mul (cosine f) y))) (snd (offset f))).

Definition back (f : piece) (p : box) : box :=
  let x := sub (fst p) (fst (offset f)) in
  let y := sub (snd p) (snd (offset f)) in
  (add (mul (back_cosine f) x) (mul (back_sine f) y),
   if flips f then sub (mul (back_sine f) x) (mul (back_cosine f) y)
   else sub (mul (back_cosine f) y) (mul (back_sine f) x)).

(** A word is held with its last letter first. *)
Definition place (word : list piece) (p : box) : box := fold_left (fun p f => forth f p) word p.

(** Unlike [&&] and [forallb], these stop at the first failure when they are computed. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).

Fixpoint all {A} (test : A -> bool) (l : list A) : bool :=
  match l with [] => true | a :: rest => test a &&& all test rest end.

Fixpoint all_pairs {A} (test : A -> A -> bool) (l : list A) : bool :=
  match l with [] => true | a :: rest => all (test a) rest &&& all_pairs test rest end.

Definition total {A} (term : A -> interval) (l : list A) : interval :=
  fold_right (fun f t => add (term f) t) zero l.

(** No recursion goes deeper than this. *)
Definition depth : nat := 2000.

Section Search.
Variables (pieces : list piece) (s : interval) (origin : box) (size : interval).

(** The mass of the ball about [x] of radius [d]. Each piece is enlarged to the whole set, and the
    ball with it. Once the radius passes [limit], a cylinder across the sphere counts as [doubt]. *)
Fixpoint ball_mass (doubt limit : interval) (fuel : nat) (x : box) (d : interval) : interval :=
  let e := span x origin in
  if less (add e size) d then one
  else if less (add d size) e then zero
  else match fuel with
       | O => doubt
       | S fuel =>
           if less limit d then doubt
           else total (fun f => mul (share f) (ball_mass doubt limit fuel (back f x) (mul (growth f) d))) pieces
       end.

Definition spread (word : list piece) : interval := fold_left (fun d f => mul (r f) d) word size.

(** Whether all balls about the cylinder, with radii from [d] to [e], have an inverse density of
    at most [U]. [weigh] gives the mass of a ball from below, for a limit, a centre and a radius. *)
Fixpoint cover (weigh : interval -> box -> interval -> interval) (U finest : interval)
    (fuel : nat) (word : list piece) (d e : interval) : bool :=
  let (wide, long) := (spread word, sub e d) in
  let is_wide := less long (mul two wide) in
  let cell := if is_wide then mul two wide else long in
  let mass := weigh (div (mul (whole 4) (mul d size)) cell) (place word origin) (sub d wide) in
  less (power (mul two e) s) (mul U mass) |||
  match fuel with
  | O => false
  | S fuel =>
      less (mul finest d) cell &&&
      if is_wide then all (fun f => cover weigh U finest fuel (f :: word) d e) pieces
      else let middle := div (add d e) two in
           cover weigh U finest fuel word d middle &&& cover weigh U finest fuel word middle e
  end.

(** Whether two cylinders are more than [gap] apart. *)
Fixpoint are_apart (gap : interval) (fuel : nat) (u v : list piece) : bool :=
  let (a, b) := (spread u, spread v) in
  less (add gap (add a b)) (span (place u origin) (place v origin)) |||
  match fuel with
  | O => false
  | S fuel =>
      less gap (mul (whole 1000) (add a b)) &&&
      if less a b then all (fun f => are_apart gap fuel u (f :: v)) pieces
      else all (fun f => are_apart gap fuel (f :: u) v) pieces
  end.

(** The word with these letters, last first. *)
Definition spell {A} (alphabet : list A) (letters : list nat) : list A :=
  fold_left (fun word k => match nth_error alphabet k with Some f => f :: word | None => word end) letters [].

(** A box that holds the set. *)
Definition frame : box :=
  let (x, y) := origin in (I.join (sub x size) (add x size), I.join (sub y size) (add y size)).

(** The ball that is packed is a hair smaller than the one whose mass is bounded. *)
Definition shrunk (d : interval) : interval := sub d (div d (whole (2 ^ 50))).

Definition attains (L finest : interval) (letters : list nat) (d : interval) : bool :=
  let mass := ball_mass one (div size finest) depth (place (spell pieces letters) frame) d in
  less zero d &&& less zero mass &&& less mass one &&&
  less L (div (power (mul two (shrunk d)) s) mass).

End Search.

(** Whether the maps contract and keep the disc, and the powers of their ratios enclose the dimension. *)
Definition is_system (rough : list rough_map) (from : Z) (centre : Z * Z) (radius : Z) : bool :=
  let pieces := map piece_of rough in
  let (origin, size) := ((of_fixed (fst centre), of_fixed (snd centre)), of_fixed radius) in
  all (fun f => less zero (r f) &&& less (r f) one) pieces &&&
  less zero (of_fixed from) &&&
  less one (total (fun m => about (heavy m)) rough) &&&
  less (total (fun m => about (light m)) rough) one &&&
  less zero size &&&
  all (fun f => less (add (span origin (forth f origin)) (mul (r f) size)) size) pieces.

Definition check (h : hints) : bool :=
  let (low, high) := (of_fixed (dimension_from h), of_fixed (dimension_to h)) in
  let s := I.join low high in
  let pieces := map piece_of (rough_maps h) in
  let origin := (of_fixed (fst (disc_centre h)), of_fixed (snd (disc_centre h))) in
  let (size, gap) := (of_fixed (disc_radius h), of_fixed (gap h)) in
  let (from, to) := (of_fixed (window_from h), of_fixed (window_to h)) in
  let '(L, U, finest) := (about (rough_lower h), about (rough_upper h), of_fixed (finest h)) in
  is_system (rough_maps h) (dimension_from h) (disc_centre h) (disc_radius h) &&&
  all_pairs (fun f g => are_apart pieces origin size gap depth [f] [g]) pieces &&&
  less (mul two (of_fixed (ball_radius h))) gap &&&
  attains pieces s origin size L finest (ball_word h) (of_fixed (ball_radius h)) &&&
  less zero from &&& less zero to &&& less zero U &&&
  all (fun f => less from (mul (r f) to)) pieces &&&
  cover pieces s origin size (fun limit => ball_mass pieces origin size zero limit depth)
    U finest depth [] from to.

(** The hints are about these maps and these bounds. *)
Definition describes (low high : R) (m : rough_map) (f : similitude) : Prop :=
  approximates (rough_ratio m) (ratio f) /\
  approximates (rough_cosine m) (cos (angle f)) /\ approximates (rough_sine m) (sin (angle f)) /\
  rough_mirrored m = mirrored f /\
  approximates (fst (rough_shift m)) (fst (shift f)) /\
  approximates (snd (rough_shift m)) (snd (shift f)) /\
  approximates (heavy m) (Rpower (ratio f) low) /\ approximates (light m) (Rpower (ratio f) high).

Definition is_about (h : hints) (maps : list similitude) (lower upper : R) : Prop :=
  Forall2 (describes (fixed (dimension_from h)) (fixed (dimension_to h))) (rough_maps h) maps /\
  approximates (rough_lower h) lower /\ approximates (rough_upper h) upper.
