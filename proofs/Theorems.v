(** What is proved. Every term in a statement is defined in Model.v. *)

From Lapcheck Require Import Model Ranking Equivalence Prices Optimality Termination.

Section Theorems.
  (** Any size, any edges, any integer weights and any rational alpha. *)
  Context {G : Problem}.

  (** In any order of bidders, both refuse a move, or both report the same epsilons, choices,
      evictions and prices, hold the same matching, and agree on whether they have finished. *)
  Theorem same_steps : forall moves,
    match run Auction.next Auction.start moves, run GK.next GK.start moves with
    | Some (a, bids), Some (g, pushes) =>
        bids = filter shared pushes /\ GK.induces g (Auction.M a) /\ GK.finished g = Auction.finished a
    | None, None => True
    | _, _ => False
    end.
  Proof.
    intros moves. pose proof (runs_are_alike moves _ _ starts_correspond) as A.
    destruct (run Auction.next _ _) as [[a bids]|], (run GK.next _ _) as [[g pushes]|]; try easy.
    destruct A. auto using flow_induces, same_finished.
  Qed.

  Hypothesis alpha_above_1 : 1 < alpha.
  Let auction_reaches := reaches Auction.next Auction.start.
  Let flow_reaches := reaches GK.next GK.start.

  Theorem epsilon_CS_holds : forall a,
    auction_reaches a -> epsilon_CS (Auction.epsilon a) (Auction.p a) (Auction.M a).
  Proof. intros a [g S]%reached_auction_is_sound; [exact (sound_is_CS a g S)|easy]. Qed.

  Theorem epsilon_optimality_holds : forall g, flow_reaches g -> GK.started g = true -> GK.epsilon_optimal g.
  Proof. intros g [a S]%reached_flow_is_sound; [exact (sound_is_epsilon_optimal a g S)|easy]. Qed.

  (** Theorem 2 of the paper. *)
  Theorem a_phase_ends_within_n_epsilon : forall a other,
    auction_reaches a -> Auction.started a = true -> Auction.in_phase a = false -> perfect other ->
    inject_Z (weight (Auction.M a)) <= inject_Z (weight other) + inject_Z (Z.of_nat n) * Auction.epsilon a.
  Proof. intros a other [g S]%reached_auction_is_sound; [intros; now apply (phase_ends_near a g)|easy]. Qed.

  Theorem a_finished_auction_is_optimal : forall a,
    auction_reaches a -> Auction.finished a = true -> optimal (Auction.M a).
  Proof. intros a [g S]%reached_auction_is_sound; [exact (finished_is_optimal a g S)|easy]. Qed.

  Theorem a_finished_flow_is_optimal : forall g,
    flow_reaches g -> GK.finished g = true -> exists M, GK.induces g M /\ optimal M.
  Proof.
    intros g [a S]%reached_flow_is_sound; [|easy]. rewrite (same_finished a g (proj1 S)).
    exists (Auction.M a). split; [apply flow_induces, S|now apply (finished_is_optimal a g)].
  Qed.

  Theorem every_run_stops :
    feasible -> always_stops Auction.next Auction.start /\ always_stops GK.next GK.start.
  Proof.
    intros [M P]. pose proof (flow_stops alpha_above_1 M P _ _ start_is_sound) as Stops.
    split; [exact (auction_stops _ Stops _ starts_correspond)|easy].
  Qed.

  (** By [same_steps], Goldberg-Kennedy has that move too. *)
  Theorem an_unfinished_run_has_a_move : forall a,
    feasible -> auction_reaches a -> Auction.finished a = false -> exists m, Auction.next a m <> None.
  Proof. intros a [M P] [g S]%reached_auction_is_sound; [apply (never_stuck M P), S|easy]. Qed.

  (** The corrected statement about p(u): an inequality in general, ... *)
  Theorem person_price_is_at_least : forall g u z,
    flow_reaches g -> GK.started g = true -> edge u z -> - least (GK.pv g) u <= GK.pu g u.
  Proof. intros g u z [a S]%reached_flow_is_sound; [apply price_at_least, S|easy]. Qed.

  (** ... and an equality for a person with two edges or more who has just pushed. *)
  Theorem person_price_is_equal_after_own_step : forall g u g' said,
    flow_reaches g -> GK.next g (Step u) = Some (g', said) -> (2 <= length (neighbours u))%nat ->
    GK.pu g' u == - least (GK.pv g') u.
  Proof. intros g u g' said [a S]%reached_flow_is_sound; [now apply (price_after_own_step alpha_above_1 a)|easy]. Qed.
End Theorems.

Definition zeros (size : nat) : Problem := {| n := size; adjacent := fun _ _ => true; w := fun _ _ => 0%Z; alpha := 5 |}.

Definition person_0_breaks_equality (G : Problem) (moves : list move) : Prop :=
  match run GK.next GK.start moves with Some (g, _) => ~ GK.pu g 0%nat == - least (GK.pv g) 0 | None => False end.

(** Section 4 of the paper has the equality for every person after every iteration. *)
Theorem the_papers_equality_is_false : person_0_breaks_equality (zeros 2) [Turn; Step 0; Step 1].
Proof. vm_compute. discriminate. Qed.

(** With a lone edge as its own runner-up, it fails even just after the person's own step. *)
Theorem the_equality_needs_two_edges : person_0_breaks_equality (zeros 1) [Turn; Step 0].
Proof. vm_compute. discriminate. Qed.

(** The induction behind `lapcheck prove`: a search that is right on one more edge, while it keeps
    only its first k, finds the first k of any number of edges. *)
Theorem one_more_edge_suffices : forall cost k edges,
  fold_left (fun kept x => firstn k (insert cost kept x)) edges [] = firstn k (ranked cost edges).
Proof. exact keeping_suffices. Qed.
