(** Theorem 2 and Corollary 3 of the paper. *)

From Coq Require Import Lia Lqa Permutation.
From Lapcheck Require Import Model Matching Equivalence Prices.
Import Auction GK.

Fixpoint sum {A} (g : A -> Q) (l : list A) : Q := match l with [] => 0 | x :: l => g x + sum g l end.

Definition count (k : nat) : Q := inject_Z (Z.of_nat k).

Lemma count_S k : count (S k) == count k + 1.
Proof. unfold count. rewrite Nat2Z.inj_succ. unfold Z.succ. now rewrite inject_Z_plus. Qed.

Lemma count_le j k : (j <= k)%nat -> count j <= count k.
Proof. intros. unfold count. rewrite <- Zle_Qle. lia. Qed.

Lemma sum_permuted {A} (g : A -> Q) l l' : Permutation l l' -> sum g l == sum g l'.
Proof. induction 1; cbn [sum]; lra. Qed.

Lemma sum_below {A} (g : A -> Q) bound l : (forall x, In x l -> g x <= bound) -> sum g l <= count (length l) * bound.
Proof.
  induction l as [|x l IH]; intros B; cbn [sum length]; [change (count 0) with 0; lra|].
  rewrite count_S. pose proof (B x (in_eq _ _)). pose proof (IH (fun y Y => B y (in_cons _ _ _ Y))). lra.
Qed.

Lemma sum_nonnegative {A} (g : A -> Q) l : (forall x, In x l -> 0 <= g x) -> 0 <= sum g l.
Proof.
  induction l as [|x l IH]; intros B; cbn [sum]; [lra|].
  pose proof (B x (in_eq _ _)). pose proof (IH (fun y Y => B y (in_cons _ _ _ Y))). lra.
Qed.

Section Optimality.
  Context {G : Problem}.

  Definition slack (g : GK.state) (e : nat * nat) : Q := pu g (fst e) + reduced (pv g) (fst e) (snd e).

  (** Every perfect matching pays each price once. *)
  Lemma total_slack g M : perfect M ->
    sum (slack g) M == inject_Z (weight M) + sum (pu g) vertices - sum (pv g) vertices.
  Proof.
    intros [Persons Objects]%perfect_covers.
    rewrite <- (sum_permuted (pu g) _ _ Persons), <- (sum_permuted (pv g) _ _ Objects). clear.
    induction M as [|e M IH]; [easy|]. cbn [sum map weight fold_right]. fold (weight M).
    rewrite IH, inject_Z_plus. unfold slack, reduced. ring.
  Qed.

  Lemma phase_ends_near a g : sound a g -> Auction.started a = true -> Auction.in_phase a = false ->
    perfect (M a) /\
    forall other, perfect other -> inject_Z (weight (M a)) <= inject_Z (weight other) + count n * Auction.epsilon a.
  Proof.
    intros S Started Over. pose proof S as [C P].
    unfold Auction.in_phase in Over. rewrite Started in Over. apply Nat.ltb_ge in Over.
    assert (Full : perfect (M a)).
    { split; [apply C|]. pose proof (matching_length _ (is_matching _ _ C)). lia. }
    split; [easy|]. intros other Other.
    assert (Upper : sum (slack g) (M a) <= count (length (M a)) * GK.epsilon g).
    { apply sum_below. intros [u v] I. now apply (matched_is_tight a). }
    assert (Lower : 0 <= sum (slack g) other).
    { apply sum_nonnegative. intros [u v] I. apply P; [now rewrite (same_started _ _ C)|now apply Other]. }
    rewrite total_slack in Upper, Lower by easy. rewrite (proj2 Full), (same_epsilon _ _ C) in Upper. lra.
  Qed.

  Lemma finished_is_optimal a g : sound a g -> Auction.finished a = true -> optimal (M a).
  Proof.
    intros S [Over%negb_true_iff Fine%negb_true_iff]%andb_prop.
    assert (Small : ~ 1 <= Auction.epsilon a * count n) by (rewrite <- Qle_bool_iff; now apply not_true_iff_false).
    destruct (Auction.started a) eqn:Started.
    - destruct (phase_ends_near a g S Started Over) as [Full Near]. split; [easy|]. intros other O%Near.
      apply Z.lt_succ_r. unfold Z.succ. rewrite Zlt_Qlt, inject_Z_plus. change (inject_Z 1) with 1. lra.
    - (* W >= 1, so only the empty instance has no phase. *)
      destruct S as [C P]. rewrite <- (same_started _ _ C) in Started.
      rewrite <- (same_epsilon _ _ C), (unstarted _ P Started) in Small.
      assert (Empty : n = 0%nat).
      { destruct (Nat.eq_0_gt_0_cases n) as [|N%count_le]; [easy|].
        change (count 1) with 1 in N. pose proof W_at_least_1. nra. }
      pose proof (is_matching _ _ C) as HM. pose proof (matching_length _ HM) as L.
      destruct (M a); [|simpl in L; lia]. split; [easy|]. intros [|] [_ O]; [easy|simpl in O; lia].
  Qed.
End Optimality.
