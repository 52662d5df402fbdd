(* Within a year, ln l lies above its chord, and below the neighbours' chords prolonged. *)
Definition joined (y : nat) := negb (existsb (Nat.eqb y) falls).
Definition survived (y : nat) := (y <? last_year)%nat || ((y =? last_year)%nat && negb closes).
Definition lowest (y : nat) (s : R) := if survived y then exp (s * ln (p y)) else 0.
Definition highest (y : nat) (s : R) :=
  let a := if (first_year <? y)%nat && joined y then exp (s * ln (p (y - 1))) else 1 in
  let b := p y * exp ((s - 1) * ln (p (S y))) in
  if survived (S y) && joined (S y) then (a + b - Rabs (a - b)) / 2 else a.
Definition paid_along (curve : nat -> R -> R) (m : nat) (i : R) (y : nat) :=
  sum m (fun j => match j with O => 1 | _ => v i (j / m) * curve y (j / m) end) / m.

Lemma exp_le a b : a <= b -> exp a <= exp b.
Proof. intros [H| ->]; [left; apply exp_increasing, H|lra]. Qed.

Lemma sum_le n f g : (forall j, (j < n)%nat -> f j <= g j) -> sum n f <= sum n g.
Proof. induction n as [|n IH]; intro H; simpl; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma survived_iff y : survived y = true <-> (y < last_year \/ y = last_year /\ closes = false)%nat.
Proof.
  unfold survived. rewrite orb_true_iff, andb_true_iff, negb_true_iff, Nat.ltb_lt, Nat.eqb_eq. reflexivity.
Qed.

Section Curve.
Context (l : R -> R) (curve : admissible l).
Context (rates : forall y, (first_year <= y)%nat -> survived y = true -> 0 < p y).

Lemma passing (y : nat) : (first_year <= y <= last_year)%nat -> l (y + 1) = p y * l y.
Proof. apply curve. Qed.

Lemma living (y : nat) : (first_year <= y <= last_year)%nat -> 0 < l y.
Proof.
  intros [H K]. induction H as [|y H IH]; [apply curve|].
  rewrite real_S, passing by lia. apply Rmult_lt_0_compat; [apply rates, survived_iff|apply IH]; lia.
Qed.

(* Concavity on the years from y to z, if the force may fall at no birthday between them. *)
Lemma concave (y z : nat) a b c :
  (first_year <= y)%nat -> (z <= last_year)%nat -> (z = y \/ z = S y /\ joined z = true) ->
  y <= a -> a < b < c -> c <= z + 1 -> 0 < l c ->
  (c - b) * ln (l a) + (b - a) * ln (l c) <= (c - a) * ln (l b).
Proof.
  intros Hy Hz J Ha Hb Hc P. apply real_le in Hy, Hz. apply curve; try lra.
  intros k Hk [K1 K2].
  assert (y < k < z + 1)%nat as K.
  { rewrite <- real_S in Hc. rewrite Nat.add_1_r. split; apply Nat.nle_gt; intro N; apply real_le in N; lra. }
  destruct J as [J|[J1 J2]]; [lia|]. assert (k = z) as -> by lia.
  apply negb_true_iff, not_true_iff_false in J2. apply J2, existsb_exists. exists z. now rewrite Nat.eqb_refl.
Qed.

Lemma within (y : nat) s : (first_year <= y <= last_year)%nat -> 0 < s < 1 ->
  lowest y s <= l (y + s) / l y <= highest y s.
Proof.
  intros Hy Hs. pose proof (living y Hy) as L. pose proof (passing y Hy) as N.
  assert (F : forall a b, a <= b -> 0 <= l b <= l a) by apply curve.
  pose proof (F y (y + s) ltac:(lra)) as F1. pose proof (F (y + s) (y + 1) ltac:(lra)) as F2.
  assert (E : 0 < l (y + s) -> l (y + s) / l y = exp (ln (l (y + s)) - ln (l y))).
  { intro. unfold Rminus. now rewrite exp_plus, exp_Ropp, !exp_ln. }
  assert (Z : 0 <= l (y + s) / l y <= 1).
  { assert (l (y + s) = l (y + s) / l y * l y) by (field; lra). nra. }
  split.
  - unfold lowest. destruct (survived y) eqn:S; [|lra]. apply rates in S; [|lia].
    rewrite E by nra. apply exp_le.
    pose proof (concave y y y (y + s) (y + 1)) as C. rewrite N, ln_mult in C by lra.
    specialize (C ltac:(lia) ltac:(lia) ltac:(auto) ltac:(lra) ltac:(lra) ltac:(lra) ltac:(nra)). lra.
  - unfold highest. set (a := if (first_year <? y)%nat && joined y then _ else _).
    assert (A : l (y + s) / l y <= a).
    { unfold a. destruct ((first_year <? y)%nat && joined y) eqn:J; [|lra].
      apply andb_true_iff in J as [J1 J2]. apply Nat.ltb_lt in J1.
      destruct F1 as [[P|P] _]; [|rewrite <- P; unfold Rdiv; rewrite Rmult_0_l; left; apply exp_pos].
      rewrite E by lra. apply exp_le. destruct y as [|k]; [lia|]. replace (S k - 1)%nat with k by lia.
      assert (0 < p k) by (apply rates, survived_iff; lia). pose proof (living k ltac:(lia)).
      pose proof (concave k (S k) k (S k) (S k + s) ltac:(lia) ltac:(lia) ltac:(auto)) as C.
      rewrite real_S in *. rewrite (passing k), ln_mult in * by (lia || lra).
      specialize (C ltac:(lra) ltac:(lra) ltac:(lra) P). lra. }
    destruct (survived (S y) && joined (S y)) eqn:J; [|exact A].
    apply andb_true_iff in J as [J1 J2]. pose proof (rates (S y) ltac:(lia) J1) as P2.
    apply survived_iff in J1. assert (P1 : 0 < p y) by (apply rates, survived_iff; lia).
    set (b := p y * _). assert (l (y + s) / l y <= b); [|unfold Rabs; destruct Rcase_abs; lra].
    unfold b. rewrite E by nra. rewrite <- (exp_ln (p y)), <- exp_plus by lra. apply exp_le.
    pose proof (concave y (S y) (y + s) (y + 1) (S y + 1) ltac:(lia) ltac:(lia) ltac:(auto)) as C.
    rewrite (passing (S y)), real_S, N, !ln_mult in C by (lia || nra).
    assert (0 < p y * l y) by nra.
    specialize (C ltac:(lra) ltac:(lra) ltac:(lra) ltac:(nra)). lra.
Qed.

Lemma enclosed (m : nat) i years : (0 < m)%nat ->
  Forall (fun y => first_year <= y <= last_year)%nat years ->
  value (fun _ => paid_along lowest m i) years i <= value (fun _ => instalments l m i) years i
  <= value (fun _ => paid_along highest m i) years i.
Proof.
  intros Hm H. apply real_le in Hm. change (real 1) with 1 in Hm.
  induction H as [|y later Hy _ IH]; [simpl; lra|]. rewrite !level_step.
  pose proof (living y Hy) as L.
  assert (0 <= v i 1 * p y).
  { apply Rmult_le_pos; [left; apply exp_pos|]. pose proof (passing y Hy).
    assert (0 <= l (y + 1) <= l y) by (apply curve; lra). nra. }
  assert (I : 0 < / m) by (apply Rinv_0_lt_compat; lra).
  assert (paid_along lowest m i y <= instalments l m i y <= paid_along highest m i y); [|nra].
  assert (W : forall j, (S j < m)%nat -> 0 < S j / m < 1).
  { intros j J. apply real_le in J. rewrite !real_S in *. pose proof (real_pos j).
    assert (m * / m = 1) by (field; lra). unfold Rdiv. nra. }
  assert (Z : v i (real 0 / m) * (l (y + real 0 / m) / l y) = 1).
  { change (real 0) with 0. replace (0 / m) with 0 by (field; lra). rewrite v_0, Rplus_0_r. field. lra. }
  split; (apply Rmult_le_compat_r; [lra|]); apply sum_le; intros [|j] J; try lra;
    (apply Rmult_le_compat_l; [left; apply exp_pos|]); apply within; auto.
Qed.
End Curve.

Lemma between a low high near B : low <= a <= high ->
  Rabs (low - near) <= B /\ Rabs (high - near) <= B -> Rabs (a - near) <= B.
Proof. unfold Rabs. repeat destruct Rcase_abs; lra. Qed.

Lemma between_relative a low high near B : low <= a <= high ->
  0 < low /\ Rabs (low - near) / low <= B /\ Rabs (high - near) / high <= B -> Rabs (a - near) / a <= B.
Proof.
  intros H (P & L & U).
  assert (D : forall x y, 0 < y -> x / y <= B <-> x <= B * y).
  { intros x y Y. assert (x = x / y * y) by (field; lra). nra. }
  rewrite D in * by lra. revert L U. unfold Rabs. destruct (Rle_dec B 1); repeat destruct Rcase_abs; nra.
Qed.
