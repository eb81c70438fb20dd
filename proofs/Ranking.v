(** What [two_smallest] finds, and that a search may forget all but two edges. *)

From Coq Require Import Lqa Permutation Sorted.
From Lapcheck Require Import Model.

Section Ranking.
  Variable cost : nat -> Q.
  Let rising := StronglySorted (fun x y => cost x <= cost y).

  Lemma insert_permutes l x : Permutation (x :: l) (insert cost l x).
  Proof.
    induction l as [|y l IH]; simpl; auto.
    destruct (Qle_bool _ _); auto. rewrite perm_swap. auto.
  Qed.

  Lemma insert_rises l x : rising l -> rising (insert cost l x).
  Proof.
    induction 1 as [|y l Hl IH Hy]; simpl; [repeat constructor|].
    destruct (Qle_bool _ _) eqn:E.
    - apply Qle_bool_iff in E. constructor; auto.
      eapply Permutation_Forall; [apply insert_permutes|auto].
    - assert (~ cost y <= cost x) by (rewrite <- Qle_bool_iff; congruence).
      repeat constructor; auto; [lra|]. eapply Forall_impl; [|exact Hy]. simpl. intros. lra.
  Qed.

  Lemma ranked_snoc l x : ranked cost (l ++ [x]) = insert cost (ranked cost l) x.
  Proof. apply fold_left_app. Qed.

  Lemma ranked_sorts l : Permutation l (ranked cost l) /\ rising (ranked cost l).
  Proof.
    induction l as [|x l [P S]] using rev_ind; [repeat constructor|].
    rewrite ranked_snoc. split; [|now apply insert_rises].
    rewrite <- insert_permutes, <- Permutation_cons_append. auto.
  Qed.

  Lemma two_smallest_spec l v z : two_smallest cost l = Some (v, z) ->
    In v l /\ In z l /\ cost v <= cost z /\
    (forall x, In x l -> cost v <= cost x) /\
    (forall x, In x l -> x <> v -> cost z <= cost x) /\
    (NoDup l -> (2 <= length l)%nat -> z <> v).
  Proof.
    unfold two_smallest. destruct (ranked_sorts l) as [P S].
    assert (I : forall x, In x l <-> In x (ranked cost l)) by (split; apply Permutation_in; easy).
    setoid_rewrite I. rewrite (Permutation_length P).
    destruct (ranked cost l) as [|a [|b rest]]; intros [= <- <-].
    - simpl. repeat split; auto; try lra; try (intros x [<-|[]]; intros; lra).
      intros _ L. now apply Nat.nle_succ_diag_l in L.
    - apply StronglySorted_inv in S as [S A]. apply StronglySorted_inv in S as [_ B].
      rewrite Forall_forall in A, B. repeat split; try (simpl; auto; fail).
      + apply A. now left.
      + intros x [<-|X]; [lra|auto].
      + intros x [<-|[<-|X]] N; [easy|lra|auto].
      + intros D _ ->. apply (Permutation_NoDup P), NoDup_cons_iff in D. simpl in D. tauto.
  Qed.

  Lemma two_smallest_exists l x : In x l -> exists v z, two_smallest cost l = Some (v, z).
  Proof.
    intros X. apply (Permutation_in _ (proj1 (ranked_sorts l))) in X. unfold two_smallest.
    destruct (ranked cost l) as [|a [|b rest]]; [easy|eauto..].
  Qed.

  Lemma first_of_insert k : forall l x, firstn k (insert cost (firstn k l) x) = firstn k (insert cost l x).
  Proof.
    induction k as [|k IH]; [easy|]. intros [|y l] x; [easy|].
    cbn [firstn insert]. destruct (Qle_bool _ _); f_equal; [apply IH|].
    change (y :: firstn k l) with (firstn (S k) (y :: l)).
    rewrite firstn_firstn, Nat.min_l; auto.
  Qed.

  Lemma keeping_suffices k l :
    fold_left (fun kept x => firstn k (insert cost kept x)) l [] = firstn k (ranked cost l).
  Proof.
    induction l as [|x l IH] using rev_ind; [now destruct k|].
    rewrite ranked_snoc, fold_left_app, IH. apply first_of_insert.
  Qed.
End Ranking.

Section Least.
  Context {G : Problem}.

  Lemma least_is_least p u z : In z (neighbours u) -> least p u <= reduced p u z.
  Proof.
    intros Z. unfold least. destruct (two_smallest_exists (reduced p u) _ _ Z) as (v & y & E).
    rewrite E. now apply (two_smallest_spec _ _ _ _ E).
  Qed.

  Lemma least_is_met p u z : In z (neighbours u) -> exists v, In v (neighbours u) /\ least p u = reduced p u v.
  Proof.
    intros Z. unfold least. destruct (two_smallest_exists (reduced p u) _ _ Z) as (v & y & E).
    rewrite E. exists v. split; [apply (two_smallest_spec _ _ _ _ E)|easy].
  Qed.
End Least.
