Lemma udd_is_exact (m : nat) years i : (0 < m)%nat ->
  value (fun _ => instalments m i) years i
  = alpha m i * value (fun _ _ => 1) years i - beta m i * (1 - endowment_of years i).
Proof.
  intro Hm. apply real_le in Hm. change (real 1) with 1 in Hm.
  induction years as [|y later IH].
  - unfold endowment_of. simpl. change (real 0) with 0. rewrite v_0. ring.
  - rewrite !level_step, endowment_step, IH. unfold instalments.
    rewrite (sum_linear m 1 (v i 1 * (p y - 1)) _ (fun j => v i (j / m)) (fun j => j / m * v i (j / m - 1))).
    + unfold alpha, beta. field. lra.
    + intro j. replace (v i (j / m)) with (v i (j / m - 1) * v i 1) by (rewrite <- v_add; f_equal; ring).
      destruct y; simpl; ring.
Qed.

Lemma none_survive years i : endowment_of (years ++ [Last]) i = 0.
Proof.
  induction years as [|y later IH]; simpl; rewrite endowment_step; [simpl|rewrite IH]; ring.
Qed.
