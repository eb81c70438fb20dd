(** On a feasible instance every run ends.

    Within a phase a free object keeps its price, and a perfect matching links each bidder to a
    free object. So no bid is for an object below some floor, while each takes epsilon off a price. *)

From Coq Require Import Lia Lqa Permutation Qminmax Qround.
From Lapcheck Require Import Model Ranking Matching Equivalence Prices Optimality.
Import Auction GK.

(** Induction on a quantity that falls by at least [gap], and not below 0. *)
Lemma descent {A} (height : A -> Q) (gap : Q) (P : A -> Prop) : 0 < gap ->
  (forall s, (forall s', 0 <= height s' -> height s' + gap <= height s -> P s') -> P s) -> forall s, P s.
Proof.
  intros Gap Step. assert (H : forall k s, height s <= count k * gap -> P s).
  { induction k as [|k IH]; intros s B; apply Step; intros s' Low Fall.
    - change (count 0) with 0 in B. lra.
    - rewrite count_S in B. apply IH. lra. }
  intros s. apply (H (Z.to_nat (Qceiling (height s / gap)))).
  assert (B : height s / gap <= count (Z.to_nat (Qceiling (height s / gap)))).
  { eapply Qle_trans; [apply Qle_ceiling|]. unfold count. rewrite <- Zle_Qle. lia. }
  assert (height s / gap * gap == height s) by (field; lra). nra.
Qed.

Lemma sum_falls (g h : nat -> Q) k gap l : NoDup l -> In k l ->
  h k + gap <= g k -> (forall x, x <> k -> h x = g x) -> sum h l + gap <= sum g l.
Proof.
  intros D I Fall Same. induction D as [|x l N D IH]; [easy|]. cbn [sum]. destruct I as [->|I].
  - enough (sum h l = sum g l) as -> by lra. clear IH D.
    induction l as [|y l IH]; [easy|]. simpl in N. cbn [sum]. rewrite Same, IH; tauto.
  - rewrite (Same x) by congruence. specialize (IH I). lra.
Qed.

Lemma lower_bound (g : nat -> Q) l : exists low, forall x, In x l -> low <= g x.
Proof.
  induction l as [|y l [low IH]]; [now exists 0|]. exists (Qmin low (g y)).
  intros x [<-|I%IH]; [apply Q.le_min_r|]. now apply Q.min_le_iff; left.
Qed.

Section Termination.
  Context {G : Problem}.
  Hypothesis alpha_above_1 : 1 < alpha.
  Variable best : list (nat * nat).
  Hypothesis best_is_perfect : perfect best.

  Lemma weight_within u v : edge u v -> - inject_Z W <= inject_Z (w u v) <= inject_Z W.
  Proof.
    intros [U%vertices_in V]. rewrite <- inject_Z_opp, <- !Zle_Qle.
    enough (Z.abs (w u v) <= W)%Z by lia. unfold W. set (all := flat_map _ _).
    assert (I : In (Z.abs (w u v)) all).
    { apply in_flat_map. exists u. split; [easy|]. now apply (in_map (fun v => Z.abs (w u v))). }
    induction all; [easy|]. cbn [fold_right]. destruct I as [->|I%IHall]; lia.
  Qed.

  Lemma partner u : (u < n)%nat -> exists y, In (u, y) best /\ edge u y.
  Proof.
    intros U%vertices_in. apply (Permutation_in _ (Permutation_sym (proj1 (perfect_covers _ best_is_perfect)))) in U.
    apply assigned_in, assigned_pair in U as [y I]. exists y. split; [easy|now apply best_is_perfect].
  Qed.

  (** Follow [best] from u, and [pairs] back, until a free object. Each link costs at most [link]. *)
  Lemma alternating_path (price : nat -> Q) low link : 0 <= link -> forall k pairs u y,
    length pairs = k -> NoDup (u :: map fst pairs) -> In (u, y) best ->
    (forall x v, In (x, v) pairs -> exists z, In (x, z) best /\ price z - link <= price v) ->
    (forall x z, In x (u :: map fst pairs) -> In (x, z) best -> ~ In z (map snd pairs) -> low <= price z) ->
    low - count k * link <= price y.
  Proof.
    intros Link. induction k as [|k IH]; intros pairs u y Len D Y Links Free.
    { destruct pairs; [|easy]. change (count 0) with 0. pose proof (Free u y (in_eq _ _) Y (fun no => no)). lra. }
    rewrite count_S. destruct (in_dec Nat.eq_dec y (map snd pairs)) as [Held|N].
    2: { pose proof (Free u y (in_eq _ _) Y N). pose proof (count_le 0 k (Nat.le_0_l k)) as K.
         change (count 0) with 0 in K. nra. }
    apply in_map_iff in Held as ([x v] & E & I). simpl in E. subst v.
    destruct (Links x y I) as (z & Z & Near). apply in_split in I as (before & after & ->).
    pose proof (Permutation_sym (Permutation_middle before after (x, y))) as Perm.
    set (rest := before ++ after) in *. pose proof (Permutation_map fst Perm) as Persons.
    apply (Permutation_NoDup (perm_skip u Persons)), NoDup_cons_iff in D as [Outside D].
    enough (low - count k * link <= price z) by lra.
    apply (IH rest x z); try easy.
    - apply Permutation_length in Perm. simpl in Perm. lia.
    - intros x' v I. apply Links. rewrite Perm. now right.
    - intros x' z' X' Z' N. apply (Free x'); [right; now rewrite Persons|easy|].
      rewrite (Permutation_map snd Perm). intros [E|]; [simpl in E; subst z'|easy].
      apply Outside. now rewrite (one_person best u x' y (proj1 best_is_perfect) Y Z').
  Qed.

  Definition free_above (low : Q) (g : GK.state) : Prop := forall v, (v < n)%nat -> mate g v = None -> low <= pv g v.
  Definition floor (low epsilon : Q) : Q := low - count n * (2 * inject_Z W + epsilon) - 2 * inject_Z W.

  Lemma bids_stay_above_floor a g low u v z :
    sound a g -> free_above low g -> (u < n)%nat -> assigned (M a) u = false ->
    two_smallest (reduced (pv g) u) (neighbours u) = Some (v, z) -> floor low (GK.epsilon g) <= pv g v.
  Proof.
    intros S Above U Free (V & _ & _ & First & _)%two_smallest_spec. pose proof S as [C P].
    pose proof (is_matching _ _ C) as HM. destruct (partner u U) as (y & Y & E).
    assert (Link : 0 <= 2 * inject_Z W + GK.epsilon g).
    { pose proof W_at_least_1. pose proof (positive_epsilon _ P). lra. }
    assert (Path : low - count (length (M a)) * (2 * inject_Z W + GK.epsilon g) <= pv g y).
    { apply (alternating_path _ _ _ Link _ (M a) u); try easy.
      - constructor; [rewrite <- assigned_in; congruence|apply HM].
      - intros x v' I. pose proof (proj2 (proj2 HM) _ _ I) as E'.
        destruct (partner x (proj1 E')) as (z' & Z & E''). exists z'. split; [easy|].
        pose proof (sound_is_CS a g S x v' z' I E'') as CS.
        rewrite <- (same_prices _ _ C), <- (same_epsilon _ _ C) in CS.
        apply weight_within in E', E''. unfold reduced in CS. lra.
      - intros x z' _ Z N. apply Above; [eapply edge_object, best_is_perfect, Z|].
        rewrite (same_holders _ _ C). destruct (holder _ z') eqn:H; [|easy].
        apply holder_in, (in_map snd) in H; easy. }
    pose proof (count_le _ _ (matching_length _ HM)). specialize (First y (proj2 E)).
    pose proof (weight_within u v (conj U V)). apply weight_within in E. unfold floor, reduced in *. nra.
  Qed.

  Definition height (low epsilon : Q) (g : GK.state) : Q :=
    sum (fun v => Qmax 0 (pv g v - floor low epsilon + epsilon)) vertices.

  Lemma step_descends a g low u g' said : sound a g -> free_above low g -> GK.next g (Step u) = Some (g', said) ->
    GK.epsilon g' = GK.epsilon g /\ free_above low g' /\
    height low (GK.epsilon g) g' + GK.epsilon g <= height low (GK.epsilon g) g.
  Proof.
    intros S Above H.
    destruct (step_facts _ _ _ _ _ (proj1 S) H) as (v & z & Best & U & Free & _ & _ & Eps & Mate & _ & _ & Pv & Pvs).
    pose proof (bids_stay_above_floor _ _ _ _ _ _ S Above U Free Best) as Floor.
    apply two_smallest_spec in Best as (V & _ & Gamma & _). split; [easy|]. split.
    - intros y Y. rewrite Mate. unfold set. destruct (Nat.eqb_spec y v); [easy|]. rewrite Pvs; auto.
    - apply (sum_falls _ _ v); [apply seq_NoDup|now apply filter_In in V| |intros y Y; now rewrite Pvs].
      pose proof (positive_epsilon _ (proj2 S)). unfold reduced in *.
      rewrite (Q.max_r 0 (pv g v - _ + _)) by lra. apply Q.max_case_strong; intros; lra.
  Qed.

  Lemma flow_stops : forall g a, sound a g -> always_stops GK.next g.
  Proof.
    assert (Shrink : 0 < / alpha < 1).
    { assert (0 < / alpha) by (apply Qinv_lt_0_compat; lra). assert (alpha * / alpha == 1) by (field; lra). nra. }
    refine (descent (fun g => GK.epsilon g * count n) (1 - / alpha) _ _ _); [lra|].
    intros first Later a S. destruct (lower_bound (pv first) vertices) as [low Low].
    pose proof (positive_epsilon _ (proj2 S)) as Pos. set (e := GK.epsilon first) in *.
    enough (Phase : forall g a, sound a g -> GK.epsilon g = e -> free_above low g -> always_stops GK.next g).
    { apply (Phase first a S eq_refl). intros v V _. now apply Low, vertices_in. }
    clear a S. refine (descent (height low e) e _ Pos _).
    intros g Within a S Eps Above. constructor. intros g' (m & said & H).
    destruct (push_stays_sound alpha_above_1 _ _ _ _ _ S H) as (a' & _ & _ & S'). destruct m as [|u].
    - apply turn_facts in H as [Coarse%Qle_bool_iff E]. fold (count n) in Coarse. rewrite Eps in *.
      assert (Next : GK.epsilon g' * count n == e * count n * / alpha).
      { subst g'. cbn [fst refine GK.epsilon]. rewrite Qred_correct. unfold Qdiv. ring. }
      apply (Later g') with a'; [rewrite Next; nra..|easy].
    - destruct (step_descends _ _ _ _ _ _ S Above H) as (Eps' & Above' & Fall). rewrite Eps in *.
      apply (Within g') with a'; try easy. apply sum_nonnegative. intros. apply Q.le_max_l.
  Qed.

  Lemma auction_stops g : always_stops GK.next g -> forall a, corresponds a g -> always_stops Auction.next a.
  Proof.
    induction 1 as [g _ IH]. intros a C. constructor. intros a' (m & said & H).
    pose proof (moves_are_alike a g m C) as A. rewrite H in A.
    destruct (GK.next g m) as [[g' pushes]|] eqn:N; [|easy]. apply (IH g'); [eauto|apply A].
  Qed.

  (** A run stops only where the pseudo-code returns. *)
  Lemma never_stuck a : matching (M a) -> Auction.finished a = false -> exists m, Auction.next a m <> None.
  Proof.
    intros HM. unfold Auction.finished. destruct (Auction.in_phase a) eqn:Busy; cbn [negb andb].
    - intros _. pose proof (andb_prop _ _ Busy) as [_ Short].
      pose proof (full_iff_all_assigned _ HM) as All. rewrite Short in All.
      destruct (find (fun u => negb (assigned (M a) u)) vertices) as [u|] eqn:F.
      + apply find_some in F as [U%vertices_in Free]. destruct (partner u U) as (y & _ & _ & Y).
        destruct (two_smallest_exists (reduced (p a) u) _ _ Y) as (v & z & Best).
        exists (Step u). unfold Auction.next, bid. now rewrite Busy, Free, Best, (proj2 (Nat.ltb_lt _ _) U).
      + rewrite (proj2 (forallb_forall _ _)) in All; [easy|]. intros x X%(find_none _ _ F). now apply negb_false_iff.
    - intros Coarse%negb_false_iff. exists Turn. unfold Auction.next. now rewrite Busy, Coarse.
  Qed.
End Termination.
