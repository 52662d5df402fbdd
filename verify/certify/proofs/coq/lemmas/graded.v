Definition graded (d : R) (r : nat) (pay : year -> R) := value (fun t y => choose (t + d) r * pay y).

Lemma value_add years i : forall f g h,
  (forall t y, f t y = g t y + h t y) -> value f years i = value g years i + value h years i.
Proof.
  induction years as [|y later IH]; intros f g h H; simpl; [ring|].
  rewrite H, (IH _ (fun t => g (S t)) (fun t => h (S t))) by (intros; apply H). ring.
Qed.

Lemma pascal t k : choose (t + 1) (S k) = choose t (S k) + choose t k.
Proof.
  induction k as [|k IH].
  - simpl. change (real 0) with 0. field.
  - change (choose (t + 1) (S (S k))) with (choose (t + 1) (S k) * (t + 1 - S k) / (S k + 1)).
    rewrite IH. simpl. rewrite real_S. pose proof (real_pos k). field. lra.
Qed.

Lemma graded_first d pay y later i :
  graded d 0 pay (y :: later) i = 1 * pay y + v i 1 * p y * graded d 0 pay later i.
Proof. reflexivity. Qed.

Lemma graded_step d r pay y later i :
  graded d (S r) pay (y :: later) i
  = choose (0 + d) (S r) * pay y + v i 1 * p y * (graded d (S r) pay later i + graded d r pay later i).
Proof.
  unfold graded. cbn [value]. do 2 f_equal. apply value_add. intros t z.
  rewrite real_S. replace (t + 1 + d) with (t + d + 1) by ring. rewrite pascal. ring.
Qed.
