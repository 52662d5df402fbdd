Lemma level_step pay y later i :
  value (fun _ => pay) (y :: later) i = pay y + v i 1 * p y * value (fun _ => pay) later i.
Proof. reflexivity. Qed.

Lemma endowment_step y later i : endowment_of (y :: later) i = v i 1 * p y * endowment_of later i.
Proof. unfold endowment_of. simpl. rewrite real_S, v_add. ring. Qed.

Lemma temporary pay years rest whole i :
  whole = years ++ rest ->
  value (fun _ => pay) years i
  = value (fun _ => pay) whole i - endowment_of years i * value (fun _ => pay) rest i.
Proof.
  intros ->. induction years as [|y later IH].
  - unfold endowment_of. simpl. change (real 0) with 0. rewrite v_0. ring.
  - rewrite <- app_comm_cons, !level_step, endowment_step, IH. ring.
Qed.
