Lemma p_positive y : (first_year <= y)%nat -> survived y = true -> 0 < p y.
Proof.
  intros H S. assert (C : In y (seq first_year (length rates))).
  { apply survived_iff in S. apply in_seq. cbv [first_year last_year length rates] in *. lia. }
  repeat (destruct C as [<-|C]; [discriminate S || (unfolded; interval with (i_prec 200))|]). destruct C.
Qed.

Lemma in_table years : forallb (fun y => (first_year <=? y) && (y <=? last_year))%nat years = true ->
  Forall (fun y => first_year <= y <= last_year)%nat years.
Proof.
  rewrite forallb_forall, Forall_forall. intros H y Y. rewrite <- !Nat.leb_le. apply andb_true_iff, H, Y.
Qed.
