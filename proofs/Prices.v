(** What the persons' prices satisfy. Epsilon-optimality and epsilon-CS both follow from it. *)

From Coq Require Import Lia Lqa.
From Lapcheck Require Import Model Ranking Matching Equivalence.
Import Auction GK.

Section Prices.
  Context {G : Problem}.
  Hypothesis alpha_above_1 : 1 < alpha.

  Record priced (g : GK.state) : Prop := {
    positive_epsilon : 0 < GK.epsilon g;
    unstarted : GK.started g = false -> GK.epsilon g = inject_Z W;
    forward : GK.started g = true -> forall u z, edge u z -> 0 <= pu g u + reduced (pv g) u z;
    reversed : forall u v, mate g v = Some u -> GK.started g = true /\ pu g u + reduced (pv g) u v <= GK.epsilon g
  }.

  Lemma W_at_least_1 : 1 <= inject_Z W.
  Proof. rewrite <- (Zle_Qle 1). unfold W. induction (flat_map _ _); cbn [fold_right]; lia. Qed.

  Lemma start_is_priced : priced GK.start.
  Proof. split; try easy. pose proof W_at_least_1. cbn [GK.epsilon GK.start]. lra. Qed.

  (** All that the rest needs to know of a [double_push]. *)
  Lemma step_facts a g u g' said : corresponds a g -> GK.next g (Step u) = Some (g', said) ->
    exists v z, two_smallest (reduced (pv g) u) (neighbours u) = Some (v, z) /\
      (u < n)%nat /\ assigned (M a) u = false /\
      GK.started g = true /\ GK.started g' = true /\ GK.epsilon g' = GK.epsilon g /\
      mate g' = set (mate g) v (Some u) /\
      pu g' u == - reduced (pv g) u z /\ (forall x, x <> u -> pu g' x = pu g x) /\
      pv g' v == inject_Z (w u v) - reduced (pv g) u z - GK.epsilon g /\ (forall y, y <> v -> pv g' y = pv g y).
  Proof.
    intros C. unfold GK.next, GK.in_phase, double_push. rewrite (same_active a g C).
    destruct (_ && _) eqn:E; [|easy]. rewrite !andb_true_iff, !negb_true_iff, Nat.ltb_lt in E.
    rewrite (all_arcs_are_residual a g C) by easy. destruct (two_smallest _ _) as [[v z]|]; [|easy].
    intros H. apply (f_equal (fun r => match r with Some (s, _) => s | None => g end)) in H. subst g'.
    exists v, z. cbn [fst GK.started GK.epsilon mate pu pv]. unfold set. rewrite !Nat.eqb_refl, !Qred_correct.
    repeat split; try easy; try (rewrite Qred_correct; ring); now intros x ->%Nat.eqb_neq.
  Qed.

  Lemma turn_facts g g' said : GK.next g Turn = Some (g', said) ->
    is_coarse (GK.epsilon g) = true /\ g' = fst (refine g (Qred (GK.epsilon g / alpha))).
  Proof.
    unfold GK.next. destruct (_ && _) eqn:E; [|easy]. apply andb_prop in E.
    intros H. split; [easy|]. now apply (f_equal (fun r => match r with Some s => fst s | None => g end)) in H.
  Qed.

  Lemma stays_priced a g m g' said : corresponds a g -> priced g -> GK.next g m = Some (g', said) -> priced g'.
  Proof.
    intros C [Pos _ Fwd Rev] H. destruct m as [|u].
    - apply turn_facts in H as [_ ->]. split; cbn [fst refine GK.started GK.epsilon mate pu pv]; try easy.
      + rewrite Qred_correct. apply Qlt_shift_div_l; lra.
      + intros _ u z [_ Z%(least_is_least (pv g))]. rewrite Qred_correct. lra.
    - destruct (step_facts _ _ _ _ _ C H) as (v & z & Best & U & Free & S & S' & Eps & Mate & Pu & Pus & Pv & Pvs).
      apply two_smallest_spec in Best as (_ & _ & Gamma & _ & Second & _).
      split; rewrite ?Eps; try easy; [congruence|..].
      + (* Only p(v) moved, and it fell. *)
        intros _ x y E. specialize (Fwd S x y E). specialize (Second y). unfold reduced in *.
        destruct (Nat.eq_dec x u) as [->|X]; [|rewrite (Pus x X)];
          (destruct (Nat.eq_dec y v) as [->|Y]; [|rewrite (Pvs y Y)]); try lra.
        specialize (Second (proj2 E) Y). lra.
      + intros x y. rewrite Mate. unfold set. destruct (Nat.eqb_spec y v) as [->|Y].
        * intros [= <-]. split; [easy|]. unfold reduced in *. lra.
        * intros X. split; [easy|]. unfold reduced. rewrite (Pvs y Y), Pus; [now apply Rev|]. intros ->.
          rewrite (same_holders _ _ C), holder_in in X by apply C.
          rewrite (proj2 (assigned_pair _ u)) in Free; [easy|eauto].
  Qed.

  (** The invariant of the two runs together. *)
  Definition sound (a : Auction.state) (g : GK.state) : Prop := corresponds a g /\ priced g.

  Lemma start_is_sound : sound Auction.start GK.start.
  Proof. split; [apply starts_correspond|apply start_is_priced]. Qed.

  Lemma push_stays_sound a g m g' said : sound a g -> GK.next g m = Some (g', said) ->
    exists a' bids, Auction.next a m = Some (a', bids) /\ sound a' g'.
  Proof.
    intros [C P] H. pose proof (moves_are_alike a g m C) as A. rewrite H in A.
    destruct (Auction.next a m) as [[a' bids]|]; [|easy]. exists a', bids.
    split; [easy|]. split; [apply A|eapply stays_priced; eauto].
  Qed.

  Lemma runs_stay_sound moves : forall a g g' trace, sound a g -> run GK.next g moves = Some (g', trace) ->
    exists a', sound a' g'.
  Proof.
    induction moves as [|m moves IH]; cbn [run]; intros a g g' trace S H; [injection H as <- _; eauto|].
    destruct (GK.next g m) as [[g1 said]|] eqn:N; [|easy].
    destruct (push_stays_sound _ _ _ _ _ S N) as (a1 & _ & _ & S1).
    destruct (run _ g1 _) as [[]|] eqn:R; [|easy]. injection H as <- _. eauto.
  Qed.

  Lemma reached_flow_is_sound g : reaches GK.next GK.start g -> exists a, sound a g.
  Proof. intros (moves & trace & R). exact (runs_stay_sound _ _ _ _ _ start_is_sound R). Qed.

  Lemma reached_auction_is_sound a : reaches Auction.next Auction.start a -> exists g, sound a g.
  Proof.
    intros (moves & trace & R). pose proof (runs_are_alike moves _ _ starts_correspond) as A. rewrite R in A.
    destruct (run GK.next _ _) as [[g pushes]|] eqn:R'; [|easy]. exists g.
    destruct (runs_stay_sound _ _ _ _ _ start_is_sound R') as (_ & _ & P). split; [apply A|easy].
  Qed.

  Lemma matched_is_tight a g u v : sound a g -> In (u, v) (M a) ->
    GK.started g = true /\ pu g u + reduced (pv g) u v <= GK.epsilon g.
  Proof. intros [C P] I. apply P. rewrite (same_holders _ _ C). apply holder_in; [apply C|easy]. Qed.

  Lemma sound_is_CS a g : sound a g -> epsilon_CS (Auction.epsilon a) (p a) (M a).
  Proof.
    intros S u v z I E. destruct (matched_is_tight _ _ _ _ S I) as [Started Tight]. destruct S as [C P].
    pose proof (forward _ P Started u z E). rewrite <- (same_prices _ _ C), <- (same_epsilon _ _ C). lra.
  Qed.

  Lemma sound_is_epsilon_optimal a g : sound a g -> GK.started g = true -> epsilon_optimal g.
  Proof.
    intros S Started u v E. destruct (flow_cases a g (proj1 S) u v) as [[I ->]|[_ ->]]; cbn [Z.eqb Pos.eqb].
    - destruct (matched_is_tight _ _ _ _ S I). unfold reduced in *. lra.
    - pose proof (forward _ (proj2 S) Started u v E). unfold reduced in *. lra.
  Qed.

  Lemma price_at_least g u z : priced g -> GK.started g = true -> edge u z -> - least (pv g) u <= pu g u.
  Proof.
    intros P Started [U Z]. destruct (least_is_met (pv g) u z Z) as (v & V & ->).
    pose proof (forward _ P Started u v (conj U V)). lra.
  Qed.

  Lemma price_after_own_step a g u g' said : sound a g -> GK.next g (Step u) = Some (g', said) ->
    (2 <= length (neighbours u))%nat -> pu g' u == - least (pv g') u.
  Proof.
    intros [C P] H Two. pose proof (stays_priced _ _ _ _ _ C P H) as P'.
    destruct (step_facts _ _ _ _ _ C H) as (v & z & Best & U & _ & _ & S' & _ & _ & Pu & _ & _ & Pvs).
    apply two_smallest_spec in Best as (_ & Z & _ & _ & _ & Other).
    pose proof (price_at_least g' u z P' S' (conj U Z)). pose proof (least_is_least (pv g') u z Z) as L.
    unfold reduced in *. rewrite Pvs in L; [lra|]. apply Other; [apply NoDup_filter, seq_NoDup|easy].
  Qed.
End Prices.
