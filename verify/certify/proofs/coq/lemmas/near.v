Definition near (y p r : R) := Rabs (y - p) <= r.

Fixpoint poly (coefficients : list R) (z : R) : R :=
  match coefficients with [] => 0 | [c] => c | c :: higher => c + z * poly higher z end.

Lemma near_elim y p r (P : R -> Prop) : near y p r -> (forall e, Rabs e <= r -> P (p + e)) -> P y.
Proof. intros H K. replace y with (p + (y - p)) by ring. apply K, H. Qed.

(* Put a polynomial and an unknown small number in place of a value. *)
Ltac use fact :=
  let H := fresh in
  pose proof fact as H;
  match type of H with near ?y _ _ => pattern y; apply (near_elim _ _ _ _ H); clear H; intros ? ? end.

Lemma max_by_abs a b : Rmax a b = (a + b + Rabs (a - b)) / 2.
Proof. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra. Qed.

Lemma real_S (n : nat) : real (S n) = n + 1.
Proof. unfold real. rewrite <- !INR_IZR_INZ. apply S_INR. Qed.

Lemma real_le (a b : nat) : (a <= b)%nat -> a <= b.
Proof. intro. apply IZR_le. lia. Qed.

Lemma real_pos (n : nat) : 0 <= n.
Proof. apply IZR_le. lia. Qed.

Lemma v_add i s t : v i (s + t) = v i s * v i t.
Proof. unfold v. rewrite <- exp_plus. f_equal. ring. Qed.

Lemma v_0 i : v i 0 = 1.
Proof. unfold v. rewrite <- exp_0. f_equal. ring. Qed.

Lemma next_term f n : sum (S n) f = sum n f + f n.
Proof. reflexivity. Qed.
