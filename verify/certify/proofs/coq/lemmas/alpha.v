Lemma sum_linear n a b f g h :
  (forall j, f j = a * g j + b * h j) -> sum n f = a * sum n g + b * sum n h.
Proof. intro H. induction n as [|n IH]; simpl; [|rewrite IH, H]; ring. Qed.

Lemma geometric i h (n : nat) :
  let w := v i h in let z := v i (n * h) in
  sum n (fun j => v i (j * h)) * (1 - w) = 1 - z
  /\ sum n (fun j => j * v i (j * h)) * (1 - w) ^ 2 = w - n * z + (n - 1) * z * w.
Proof.
  induction n as [|n [G H]]; cbn [sum].
  - change (real 0) with 0. rewrite (Rmult_0_l h), v_0. split; ring.
  - rewrite real_S, (Rmult_plus_distr_r n), Rmult_1_l, v_add.
    split; rewrite (Rmult_plus_distr_r (sum _ _)); [rewrite G|rewrite H]; ring.
Qed.

(* The sums that define alpha and beta give the textbook's quotients. *)
Theorem alpha_and_beta (m : nat) i : (0 < m)%nat -> -1 < i ->
  let i_m := m * (/ v i (1 / m) - 1) in let d_m := m * (1 - v i (1 / m)) in
  alpha m i * (i_m * d_m) = i * (i / (1 + i)) /\ beta m i * (i_m * d_m) = i - i_m.
Proof.
  intros Hm Hi. apply real_le in Hm. change (real 1) with 1 in Hm.
  destruct (geometric i (1 / m) m) as [G H]. replace (m * (1 / m)) with 1 in * by (field; lra).
  assert (V : v i 1 = / (1 + i)).
  { unfold v. transitivity (/ exp (delta i)); [rewrite <- exp_Ropp; f_equal; ring|].
    unfold delta. now rewrite exp_ln by lra. }
  assert (W : 0 < v i (1 / m)) by apply exp_pos.
  set (w := v i (1 / m)) in *. set (g := sum m _) in G. set (h := sum m _) in H.
  assert (B : beta m i = h * (1 + i) / m / m).
  { unfold beta. rewrite (sum_linear m ((1 + i) / m) 0 _ (fun j => j * v i (j * (1 / m))) (fun _ => 0)).
    - fold h. field. lra.
    - intro j. replace (j * (1 / m)) with (j / m - 1 + 1) by (field; lra). rewrite v_add, V. field. lra. }
  assert (A : sum m (fun j => v i (j / m)) = g).
  { rewrite (sum_linear m 1 0 _ (fun j => v i (j * (1 / m))) (fun _ => 0)); [fold g; ring|].
    intro j. replace (j * (1 / m)) with (j / m) by (field; lra). ring. }
  assert (K : beta m i * (m * (/ w - 1) * (m * (1 - w))) = i - m * (/ w - 1)).
  { transitivity (h * (1 - w) ^ 2 * (1 + i) / w); [rewrite B|rewrite H, V]; field; lra. }
  split; [|exact K]. unfold alpha. rewrite A.
  transitivity (g * (1 - w) * m * (/ w - 1) + beta m i * (m * (/ w - 1) * (m * (1 - w))) * (1 - v i 1));
    [|rewrite G, K, V]; field; lra.
Qed.
