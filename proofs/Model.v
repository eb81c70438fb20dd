(** Algorithms 1 to 3 of Alfaro, Perez, Valencia and Vargas, "The equivalence between two classic
    algorithms for the assignment problem", over the rationals, with the conventions of
    docs/paper.md. This file holds definitions only, and all that Theorems.v speaks of.

    [Qred] brings a fraction to lowest terms, so that equal numbers are equal in a trace. *)

From Coq Require Export List Arith ZArith QArith Bool.
Export ListNotations.

(** Persons and objects are both numbered from 0 to n - 1. *)
Class Problem := { n : nat; adjacent : nat -> nat -> bool; w : nat -> nat -> Z; alpha : Q }.

(** * Runs *)

(** The paper leaves open who goes next. So a run is given its moves, and refuses one that the
    pseudo-code does not allow: [Turn] is a turn of the outer loop, [Step u] one of the inner. *)
Inductive move := Turn | Step (u : nat).

Inductive event :=
| Phase (epsilon : Q)
| Choose (u v runner_up : nat)
| Unmatch (u v : nat)
| Match (u v : nat)
| Price (v : nat) (value : Q)
| PersonPrice (u : nat) (value : Q)
| Push (u v : nat)
| PushBack (u v : nat).

(** All but the events that only Goldberg-Kennedy has. *)
Definition shared (e : event) : bool :=
  match e with PersonPrice _ _ | Push _ _ | PushBack _ _ => false | _ => true end.

Section Runs.
  Context {state : Type} (next : state -> move -> option (state * list event)).

  Fixpoint run (s : state) (moves : list move) : option (state * list event) :=
    match moves with
    | [] => Some (s, [])
    | m :: rest =>
        match next s m with
        | Some (s', said) => option_map (fun '(last, later) => (last, said ++ later)) (run s' rest)
        | None => None
        end
    end.

  Definition reaches (s s' : state) : Prop := exists moves trace, run s moves = Some (s', trace).

  (** No sequence of moves from [s] goes on for ever. *)
  Definition always_stops : state -> Prop := Acc (fun s' s => exists m said, next s m = Some (s', said)).
End Runs.

(** * "The smallest and the second smallest" *)

(** Edges rank by cost. Of two that tie, the earlier in the list stays first. *)
Fixpoint insert (cost : nat -> Q) (ranking : list nat) (x : nat) : list nat :=
  match ranking with
  | y :: rest => if Qle_bool (cost y) (cost x) then y :: insert cost rest x else x :: ranking
  | [] => [x]
  end.

Definition ranked (cost : nat -> Q) (l : list nat) : list nat := fold_left (insert cost) l [].

(** A lone edge is its own runner-up. *)
Definition two_smallest (cost : nat -> Q) (l : list nat) : option (nat * nat) :=
  match ranked cost l with [] => None | [v] => Some (v, v) | v :: z :: _ => Some (v, z) end.

Definition set {A} (f : nat -> A) (key : nat) (value : A) : nat -> A :=
  fun x => if x =? key then value else f x.

(** * The instance *)

Section Instance.
  Context {G : Problem}.

  Definition vertices : list nat := seq 0 n.
  Definition neighbours (u : nat) : list nat := filter (adjacent u) vertices.
  Definition edge (u v : nat) : Prop := (u < n)%nat /\ In v (neighbours u).

  (** The largest magnitude of a weight, or 1 if that is more. *)
  Definition W : Z :=
    fold_right Z.max 1%Z (flat_map (fun u => map (fun v => Z.abs (w u v)) (neighbours u)) vertices).

  (** The paper's w'(uv). *)
  Definition reduced (p : nat -> Q) (u v : nat) : Q := inject_Z (w u v) - p v.

  (** The least w'(uz) over the edges of u. *)
  Definition least (p : nat -> Q) (u : nat) : Q :=
    match two_smallest (reduced p u) (neighbours u) with Some (v, _) => reduced p u v | None => 0 end.

  (** "epsilon >= 1/n", in a form that is false for n = 0. *)
  Definition is_coarse (epsilon : Q) : bool := Qle_bool 1 (epsilon * inject_Z (Z.of_nat n)).

  Definition matching (M : list (nat * nat)) : Prop :=
    NoDup (map fst M) /\ NoDup (map snd M) /\ forall u v, In (u, v) M -> edge u v.
  Definition perfect (M : list (nat * nat)) : Prop := matching M /\ length M = n.
  Definition feasible : Prop := exists M, perfect M.
  Definition weight (M : list (nat * nat)) : Z := fold_right (fun e sum => w (fst e) (snd e) + sum)%Z 0%Z M.
  Definition optimal (M : list (nat * nat)) : Prop :=
    perfect M /\ forall other, perfect other -> (weight M <= weight other)%Z.

  (** Definition 1, for any matching. *)
  Definition epsilon_CS (epsilon : Q) (p : nat -> Q) (M : list (nat * nat)) : Prop :=
    forall u v z, In (u, v) M -> edge u z -> reduced p u v <= reduced p u z + epsilon.
End Instance.

(** * Algorithms 1 and 2 *)

Module Auction.
  Record state := { started : bool; epsilon : Q; p : nat -> Q; M : list (nat * nat) }.

  Definition assigned (M : list (nat * nat)) (u : nat) : bool := existsb (fun e => fst e =? u) M.
  Definition holder (M : list (nat * nat)) (v : nat) : option nat :=
    option_map fst (find (fun e => snd e =? v) M).
  Definition release (M : list (nat * nat)) (v : nat) := filter (fun e => negb (snd e =? v)) M.

  Section Auction.
    Context {G : Problem}.

    Definition start : state := {| started := false; epsilon := inject_Z W; p := fun _ => 0; M := [] |}.

    Definition bid (s : state) (u : nat) : option (state * list event) :=
      match two_smallest (reduced (p s) u) (neighbours u) with
      | None => None
      | Some (v, z) =>
          let eviction := match holder (M s) v with Some u' => [Unmatch u' v] | None => [] end in
          let gamma := reduced (p s) u z - reduced (p s) u v in
          let price := Qred (p s v - gamma - epsilon s) in
          Some ({| started := true; epsilon := epsilon s; p := set (p s) v price;
                   M := (u, v) :: release (M s) v |},
                [Choose u v z] ++ eviction ++ [Match u v; Price v price])
      end.

    (** The procedure [auction], up to its loop. *)
    Definition auction (s : state) (epsilon : Q) : state * list event :=
      ({| started := true; epsilon := epsilon; p := p s; M := [] |}, [Phase epsilon]).

    (** "while |M| < n" *)
    Definition in_phase (s : state) : bool := started s && (length (M s) <? n).

    Definition next (s : state) (m : move) : option (state * list event) :=
      match m with
      | Turn =>
          if negb (in_phase s) && is_coarse (epsilon s) then Some (auction s (Qred (epsilon s / alpha))) else None
      | Step u => if in_phase s && (u <? n) && negb (assigned (M s) u) then bid s u else None
      end.

    Definition finished (s : state) : bool := negb (in_phase s) && negb (is_coarse (epsilon s)).
  End Auction.
End Auction.

(** * Algorithm 3 *)

Module GK.
  (** [pu] and [pv] are p on the persons and on the objects, and [mate] is M(v). *)
  Record state := {
    started : bool; epsilon : Q; f : nat -> nat -> Z; pu : nat -> Q; pv : nat -> Q; mate : nat -> option nat
  }.

  Definition send (f : nat -> nat -> Z) (u v : nat) (units : Z) : nat -> nat -> Z :=
    fun x y => if (x =? u) && (y =? v) then (f x y + units)%Z else f x y.
  Definition total (g : nat -> Z) (l : list nat) : Z := fold_right (fun x sum => g x + sum)%Z 0%Z l.

  Section GK.
    Context {G : Problem}.

    (** Equation 1. *)
    Definition person_excess (f : nat -> nat -> Z) (u : nat) : Z := 1 - total (f u) vertices.
    Definition object_excess (f : nat -> nat -> Z) (v : nat) : Z := -1 + total (fun u => f u v) vertices.

    Definition is_flow (f : nat -> nat -> Z) : bool :=
      forallb (fun x => (person_excess f x <=? 0)%Z && (object_excess f x <=? 0)%Z) vertices.

    (** The heads of the residual arcs that leave u. *)
    Definition residual (f : nat -> nat -> Z) (u : nat) : list nat :=
      filter (fun v => (f u v <? 1)%Z) (neighbours u).

    Definition start : state :=
      {| started := false; epsilon := inject_Z W; f := fun _ _ => 0%Z;
         pu := fun _ => 0; pv := fun _ => 0; mate := fun _ => None |}.

    Definition double_push (s : state) (u : nat) : option (state * list event) :=
      match two_smallest (reduced (pv s) u) (residual (f s) u) with
      | None => None
      | Some (v, z) =>
          let own := Qred (- reduced (pv s) u z) in
          let pushed := send (f s) u v 1 in
          let receiver := if (0 <? object_excess pushed v)%Z then mate s v else None in
          let flow := match receiver with Some u' => send pushed u' v (-1) | None => pushed end in
          let eviction := match receiver with Some u' => [PushBack u' v; Unmatch u' v] | None => [] end in
          let price := Qred (own + inject_Z (w u v) - epsilon s) in
          Some ({| started := true; epsilon := epsilon s; f := flow; pu := set (pu s) u own;
                   pv := set (pv s) v price; mate := set (mate s) v (Some u) |},
                [Choose u v z; PersonPrice u own; Push u v] ++ eviction ++ [Match u v; Price v price])
      end.

    (** The procedure [refine], up to its loop. M(v) follows the flow, so it is emptied too. *)
    Definition refine (s : state) (epsilon : Q) : state * list event :=
      let opening := fun u => Qred (- least (pv s) u) in
      ({| started := true; epsilon := epsilon; f := fun _ _ => 0%Z; pu := opening; pv := pv s;
          mate := fun _ => None |},
       Phase epsilon :: map (fun u => PersonPrice u (opening u)) vertices).

    (** "while f is not a flow" *)
    Definition in_phase (s : state) : bool := started s && negb (is_flow (f s)).

    Definition next (s : state) (m : move) : option (state * list event) :=
      match m with
      | Turn =>
          if negb (in_phase s) && is_coarse (epsilon s) then Some (refine s (Qred (epsilon s / alpha))) else None
      | Step u => if in_phase s && (u <? n) && (0 <? person_excess (f s) u)%Z then double_push s u else None
      end.

    Definition finished (s : state) : bool := negb (in_phase s) && negb (is_coarse (epsilon s)).

    (** The matching that the flow induces is M. *)
    Definition induces (s : state) (M : list (nat * nat)) : Prop := forall u v, In (u, v) M <-> f s u v = 1%Z.

    (** Epsilon-optimality: an arc with flow is reversed, and any other is forward. *)
    Definition epsilon_optimal (s : state) : Prop :=
      forall u v, edge u v ->
        if (f s u v =? 1)%Z then - epsilon s <= - inject_Z (w u v) + pv s v - pu s u
        else 0 <= inject_Z (w u v) + pu s u - pv s v.
  End GK.
End GK.
