(** Matchings as lists of pairs. *)

From Coq Require Import Lia Permutation.
From Lapcheck Require Import Model.
Import Auction.

Lemma NoDup_map_injective {A B} (g : A -> B) l a b : NoDup (map g l) -> In a l -> In b l -> g a = g b -> a = b.
Proof.
  induction l as [|x l IH]; [easy|]. simpl. intros [N D]%NoDup_cons_iff [->|X] [->|Y] E; auto; destruct N.
  - rewrite E. now apply in_map.
  - rewrite <- E. now apply in_map.
Qed.

Lemma NoDup_map_filter {A B} (g : A -> B) keep l : NoDup (map g l) -> NoDup (map g (filter keep l)).
Proof.
  induction l as [|x l IH]; [easy|]. simpl. intros [N D]%NoDup_cons_iff.
  destruct (keep x); simpl; auto. constructor; auto.
  contradict N. revert N. apply incl_map, incl_filter.
Qed.

Lemma assigned_in M u : assigned M u = true <-> In u (map fst M).
Proof.
  unfold assigned. rewrite existsb_exists, in_map_iff. setoid_rewrite Nat.eqb_eq. firstorder.
Qed.

Lemma assigned_pair M u : assigned M u = true <-> exists v, In (u, v) M.
Proof.
  rewrite assigned_in, in_map_iff. split; [intros ([x v] & <- & I)|intros [v I]; exists (u, v)]; eauto.
Qed.

Lemma release_in M v x y : In (x, y) (release M v) <-> In (x, y) M /\ y <> v.
Proof. unfold release. now rewrite filter_In, negb_true_iff, Nat.eqb_neq. Qed.

Lemma holder_after_bid M u v y : holder ((u, v) :: release M v) y = set (holder M) v (Some u) y.
Proof.
  unfold holder, set. simpl. rewrite (Nat.eqb_sym v y). destruct (Nat.eqb_spec y v) as [|N]; [easy|].
  f_equal. induction M as [|[a b] M IH]; [easy|]. simpl.
  destruct (Nat.eqb_spec b v); simpl; destruct (Nat.eqb_spec b y); congruence.
Qed.

Section Matching.
  Context {G : Problem}.

  Lemma vertices_in x : In x vertices <-> (x < n)%nat.
  Proof. unfold vertices. rewrite in_seq. lia. Qed.

  Lemma edge_object u v : edge u v -> (v < n)%nat.
  Proof. intros [_ [V _]%filter_In]. now apply vertices_in. Qed.

  Lemma empty_matching : matching [].
  Proof. repeat split; try constructor; easy. Qed.

  Lemma one_object M u v y : matching M -> In (u, v) M -> In (u, y) M -> v = y.
  Proof. intros (D & _) A B. now injection (NoDup_map_injective fst M _ _ D A B eq_refl). Qed.

  Lemma one_person M u x v : matching M -> In (u, v) M -> In (x, v) M -> u = x.
  Proof. intros (_ & D & _) A B. now injection (NoDup_map_injective snd M _ _ D A B eq_refl). Qed.

  Lemma holder_in M u v : matching M -> holder M v = Some u <-> In (u, v) M.
  Proof.
    intros HM. unfold holder. destruct (find _ M) as [[x y]|] eqn:E; simpl.
    - apply find_some in E as [I E%Nat.eqb_eq]. simpl in E. subst y.
      split; [congruence|]. intros J. f_equal. eapply one_person; eauto.
    - split; [easy|]. intros I. apply (find_none _ _ E) in I. simpl in I. now rewrite Nat.eqb_refl in I.
  Qed.

  Lemma matching_after_bid M u v :
    matching M -> assigned M u = false -> edge u v -> matching ((u, v) :: release M v).
  Proof.
    intros (A & B & C) U E. split; [|split]; simpl.
    - constructor; [|now apply NoDup_map_filter]. intros I.
      apply (incl_map fst (incl_filter _ M)), assigned_in in I. congruence.
    - constructor; [|now apply NoDup_map_filter].
      intros ([x y] & Y & I%release_in)%in_map_iff. tauto.
    - intros x y [[= <- <-]|[I _]%release_in]; auto.
  Qed.

  Lemma sides_within M : matching M -> incl (map fst M) vertices /\ incl (map snd M) vertices.
  Proof.
    intros (_ & _ & C). split; intros x ([u v] & <- & I%C)%in_map_iff; apply vertices_in.
    - apply I.
    - now apply edge_object in I.
  Qed.

  Lemma matching_length M : matching M -> (length M <= n)%nat.
  Proof.
    intros HM. rewrite <- (map_length fst), <- (seq_length n 0).
    apply NoDup_incl_length; [apply HM|now apply sides_within].
  Qed.

  Lemma perfect_covers M : perfect M -> Permutation (map fst M) vertices /\ Permutation (map snd M) vertices.
  Proof.
    intros [HM L]. destruct (sides_within M HM).
    split; apply NoDup_Permutation_bis; auto; try apply HM; unfold vertices; rewrite map_length, seq_length; lia.
  Qed.

  (** The pigeonhole principle: |M| < n exactly if someone is unassigned. *)
  Lemma full_iff_all_assigned M : matching M -> forallb (assigned M) vertices = negb (length M <? n).
  Proof.
    intros HM. apply eq_true_iff_eq. rewrite forallb_forall, negb_true_iff, Nat.ltb_ge.
    setoid_rewrite assigned_in. split.
    - intros A. rewrite <- (map_length fst), <- (seq_length n 0). apply NoDup_incl_length; [apply seq_NoDup|exact A].
    - intros L x. apply Permutation_in, Permutation_sym, perfect_covers.
      split; [easy|]. apply matching_length in HM. lia.
  Qed.
End Matching.
