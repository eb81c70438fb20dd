(** Section 4 of the paper: each move keeps the two states in correspondence. *)

From Coq Require Import Lia Lqa.
From Lapcheck Require Import Model Ranking Matching.
Import Auction GK.

Lemma total_zero g l : (forall x, g x = 0%Z) -> total g l = 0%Z.
Proof. intros Z. induction l; simpl; [|rewrite Z]; easy. Qed.

Lemma total_change g h k l : NoDup l -> (forall x, x <> k -> h x = g x) ->
  total h l = (total g l + if in_dec Nat.eq_dec k l then h k - g k else 0)%Z.
Proof.
  intros D E. induction D as [|x l N D IH]; [easy|]. cbn [total fold_right].
  fold (total h l) (total g l). rewrite IH.
  destruct (in_dec _ k l), (in_dec _ k (x :: l)), (Nat.eq_dec x k) as [->|X];
    try rewrite (E x X); simpl in *; tauto || lia.
Qed.

Lemma filter_all {A} (keep : A -> bool) l : (forall x, keep x = true) -> filter keep l = l.
Proof. intros K. induction l; simpl; [|rewrite K]; congruence. Qed.

(** The flow from u to an object with this holder. *)
Definition units (holder : option nat) (u : nat) : Z :=
  match holder with Some x => if u =? x then 1 else 0 | None => 0 end.

Section Equivalence.
  Context {G : Problem}.

  Lemma total_change_at g h k : (k < n)%nat -> (forall x, x <> k -> h x = g x) ->
    total h vertices = (total g vertices + h k - g k)%Z.
  Proof.
    intros K%vertices_in E. rewrite (total_change g h k); [|apply seq_NoDup|easy].
    destruct (in_dec _ _ _); [lia|easy].
  Qed.

  Lemma total_single h k : (k < n)%nat -> (forall x, x <> k -> h x = 0%Z) -> total h vertices = h k.
  Proof. intros K E. rewrite (total_change_at (fun _ => 0%Z) h k), total_zero; auto. lia. Qed.

  (** Goldberg-Kennedy holds the auction's state, a flow that repeats its matching, and any p(u). *)
  Record corresponds (a : Auction.state) (g : GK.state) : Prop := {
    same_started : GK.started g = Auction.started a;
    same_epsilon : GK.epsilon g = Auction.epsilon a;
    same_prices : pv g = p a;
    same_holders : forall v, mate g v = holder (M a) v;
    flow_is_matching : forall u v, f g u v = units (holder (M a) v) u;
    is_matching : matching (M a)
  }.

  Lemma starts_correspond : corresponds Auction.start GK.start.
  Proof. split; try easy. apply empty_matching. Qed.

  Section Corresponding.
    Variables (a : Auction.state) (g : GK.state).
    Hypothesis C : corresponds a g.
    Let HM := is_matching _ _ C.

    Lemma flow_cases u v : In (u, v) (M a) /\ f g u v = 1%Z \/ ~ In (u, v) (M a) /\ f g u v = 0%Z.
    Proof.
      rewrite (flow_is_matching _ _ C), <- (holder_in _ u v HM).
      destruct (holder _ v) as [x|]; simpl; [destruct (Nat.eqb_spec u x)|]; intuition congruence.
    Qed.

    Lemma flow_induces : induces g (M a).
    Proof. intros u v. destruct (flow_cases u v); intuition congruence. Qed.

    Lemma unassigned_has_no_flow u v : assigned (M a) u = false -> f g u v = 0%Z.
    Proof.
      intros U. destruct (flow_cases u v) as [[I _]|]; [|easy].
      rewrite (proj2 (assigned_pair _ u)) in U; [easy|eauto].
    Qed.

    Lemma person_excess_is u : person_excess (f g) u = if assigned (M a) u then 0%Z else 1%Z.
    Proof.
      unfold person_excess. destruct (assigned _ u) eqn:U.
      - apply assigned_pair in U as [v I]. rewrite (total_single _ v).
        + now rewrite (proj1 (flow_induces u v) I).
        + eapply edge_object, HM, I.
        + intros y Y. destruct (flow_cases u y) as [[J _]|]; [|easy]. destruct Y. eapply one_object; eauto.
      - rewrite total_zero; [easy|]. intros. now apply unassigned_has_no_flow.
    Qed.

    Lemma object_excess_is v : object_excess (f g) v = if holder (M a) v then 0%Z else (-1)%Z.
    Proof.
      unfold object_excess. destruct (holder _ v) as [u|] eqn:H.
      - rewrite (total_single _ u).
        + rewrite (flow_is_matching _ _ C), H. simpl units. now rewrite Nat.eqb_refl.
        + apply (holder_in _ _ _ HM), HM in H. apply H.
        + intros x X%Nat.eqb_neq. rewrite (flow_is_matching _ _ C), H. simpl. now rewrite X.
      - rewrite total_zero; [easy|]. intros. now rewrite (flow_is_matching _ _ C), H.
    Qed.

    Lemma same_in_phase : GK.in_phase g = Auction.in_phase a.
    Proof.
      unfold GK.in_phase, Auction.in_phase, is_flow. rewrite (same_started _ _ C). f_equal.
      rewrite <- (negb_involutive (_ <? _)), <- (full_iff_all_assigned _ HM). f_equal.
      induction vertices as [|x l IH]; [easy|]. cbn [forallb].
      rewrite IH, person_excess_is, object_excess_is. now destruct (assigned _ x), (holder _ x).
    Qed.

    Lemma same_finished : GK.finished g = Auction.finished a.
    Proof. unfold GK.finished. now rewrite same_in_phase, (same_epsilon _ _ C). Qed.

    Lemma same_active u : (0 <? person_excess (f g) u)%Z = negb (assigned (M a) u).
    Proof. rewrite person_excess_is. now destruct (assigned _ u). Qed.

    Lemma all_arcs_are_residual u : assigned (M a) u = false -> residual (f g) u = neighbours u.
    Proof. intros U. apply filter_all. intros v. now rewrite unassigned_has_no_flow. Qed.

    (** "e(v) > 0" after the push is "v is assigned". *)
    Lemma receiver_is_holder u v : (u < n)%nat ->
      (if (0 <? object_excess (send (f g) u v 1) v)%Z then mate g v else None) = holder (M a) v.
    Proof.
      intros U. replace (object_excess _ v) with (object_excess (f g) v + 1)%Z.
      - rewrite object_excess_is, (same_holders _ _ C). now destruct (holder _ v).
      - unfold object_excess. rewrite (total_change_at (fun x => f g x v) (fun x => send _ u v 1 x v) u U); unfold send.
        + rewrite !Nat.eqb_refl. cbn [andb]. lia.
        + now intros x ->%Nat.eqb_neq.
    Qed.
  End Corresponding.

  (** Both refuse, or both say the same and correspond afterwards. *)
  Definition alike (x : option (Auction.state * list event)) (y : option (GK.state * list event)) : Prop :=
    match x, y with
    | Some (a, bids), Some (g, pushes) => corresponds a g /\ bids = filter shared pushes
    | None, None => True
    | _, _ => False
    end.

  Lemma bid_is_double_push a g u :
    corresponds a g -> (u < n)%nat -> assigned (M a) u = false -> alike (bid a u) (double_push g u).
  Proof.
    intros C U Free. unfold bid, double_push.
    rewrite (all_arcs_are_residual a g C u Free), (same_prices _ _ C), (same_epsilon _ _ C).
    destruct (two_smallest _ _) as [[v z]|] eqn:Best; [|easy].
    cbv zeta. rewrite (receiver_is_holder a g C u v U).
    (* The paper's chain of equalities. *)
    rewrite (Qred_complete (Qred (- reduced (p a) u z) + inject_Z (w u v) - Auction.epsilon a)
                           (p a v - (reduced (p a) u z - reduced (p a) u v) - Auction.epsilon a))
      by (rewrite Qred_correct; unfold reduced; ring).
    split; [split|now destruct (holder _ v)]; cbn [M f mate]; try reflexivity.
    - intros y. rewrite holder_after_bid. unfold set. now rewrite (same_holders _ _ C).
    - intros x y. rewrite holder_after_bid. unfold set.
      destruct (holder (M a) v) as [loser|] eqn:H; unfold send; rewrite (flow_is_matching _ _ C);
        (destruct (Nat.eqb_spec y v) as [->|]; [rewrite H|now rewrite !andb_false_r]);
        simpl; now repeat destruct (_ =? _).
    - apply matching_after_bid; [apply C|easy|]. split; [easy|apply (two_smallest_spec _ _ _ _ Best)].
  Qed.

  Lemma moves_are_alike a g m : corresponds a g -> alike (Auction.next a m) (GK.next g m).
  Proof.
    intros C. destruct m as [|u]; unfold Auction.next, GK.next; rewrite (same_in_phase a g C).
    - rewrite (same_epsilon _ _ C). destruct (_ && _); [|easy]. split.
      + split; try easy; [apply C|apply empty_matching].
      + cbn [filter shared]. f_equal. now induction vertices.
    - rewrite (same_active a g C). destruct (_ && _) eqn:E; [|easy].
      rewrite !andb_true_iff, negb_true_iff, Nat.ltb_lt in E. now apply bid_is_double_push.
  Qed.

  Lemma runs_are_alike moves : forall a g,
    corresponds a g -> alike (run Auction.next a moves) (run GK.next g moves).
  Proof.
    induction moves as [|m moves IH]; intros a g C; [easy|]. cbn [run].
    pose proof (moves_are_alike a g m C) as H.
    destruct (Auction.next a m) as [[a' ?]|], (GK.next g m) as [[g' ?]|]; try easy.
    destruct H as [H%IH ->].
    destruct (run _ a' _) as [[]|], (run _ g' _) as [[]|]; try easy.
    destruct H as [H ->]. split; [easy|]. now rewrite filter_app.
  Qed.
End Equivalence.
