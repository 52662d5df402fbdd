Definition base := (2 ^ 64)%Z.

(* Exact arithmetic on polynomials in two variables, since the tactic's own have only one. *)
Section Polynomials.
Context {T : Type} (ev : T -> R) (add mul : T -> T -> T) (size : T -> Z) (nought : T) (z : R).
Fixpoint evs (p : list T) : R := match p with [] => 0 | c :: higher => ev c + z * evs higher end.
Fixpoint adds (p q : list T) :=
  match p, q with [], _ => q | _, [] => p | a :: p', b :: q' => add a b :: adds p' q' end.
Fixpoint muls (p q : list T) :=
  match p with [] => [] | a :: higher => adds (map (mul a) q) (nought :: muls higher q) end.
Fixpoint sizes (p : list T) : Z := match p with [] => 0%Z | c :: higher => (size c + sizes higher)%Z end.

Lemma evs_adds : (forall a b, ev (add a b) = ev a + ev b) -> forall p q, evs (adds p q) = evs p + evs q.
Proof. intros A p. induction p as [|a p IH]; intros [|b q]; simpl; rewrite ?A, ?IH; ring. Qed.

Lemma evs_muls : (forall a b, ev (add a b) = ev a + ev b) -> (forall a b, ev (mul a b) = ev a * ev b) ->
  ev nought = 0 -> forall p q, evs (muls p q) = evs p * evs q.
Proof.
  intros A M N p q. induction p as [|a p IH]; cbn [muls evs]; [ring|]. rewrite (evs_adds A).
  assert (E : evs (map (mul a) q) = ev a * evs q).
  { clear IH. induction q as [|b q K]; simpl; rewrite ?M, ?K; ring. }
  cbn [evs]. rewrite E, IH, N. ring.
Qed.

Lemma evs_sizes : (forall a, Rabs (ev a) <= IZR (size a)) -> -1 <= z <= 1 ->
  forall p, Rabs (evs p) <= IZR (sizes p).
Proof.
  intros S H p. induction p as [|a p IH]; simpl; [rewrite Rabs_R0; lra|].
  eapply Rle_trans; [apply Rabs_triang|]. rewrite plus_IZR, Rabs_mult.
  pose proof (S a). pose proof (Rabs_pos (evs p)). assert (Rabs z <= 1) by (apply Rabs_le; lra). nra.
Qed.
End Polynomials.

Definition plane (z w : R) := evs (evs IZR w) z.
Definition plane_add := adds (adds Z.add).
Definition plane_mul := muls (adds Z.add) (muls Z.add Z.mul 0%Z) [].
Definition plane_size := sizes (sizes Z.abs).

(* A value times base ^ depth lies within radius of the polynomial. *)
Record sheet := Sheet { depth : nat; terms : list (list Z); radius : Z }.
Definition holds (z w y : R) (s : sheet) := -1 <= z <= 1 -> -1 <= w <= 1 ->
  Rabs (y * IZR base ^ depth s - plane z w (terms s)) <= IZR (radius s).

Definition times (a b : sheet) := Sheet (depth a + depth b) (plane_mul (terms a) (terms b))
  (plane_size (terms a) * radius b + radius a * plane_size (terms b) + radius a * radius b).
Definition deeper (n : nat) := times (Sheet n [[(base ^ Z.of_nat n)%Z]] 0).
Definition added (a b : sheet) :=
  let a' := deeper (depth b - depth a) a in let b' := deeper (depth a - depth b) b in
  Sheet (depth a') (plane_add (terms a') (terms b')) (radius a' + radius b').
Definition less (a b : sheet) := added a (times (Sheet 0 [[(-1)%Z]] 0) b).
Definition along_z (p : list Z) := Sheet 1 (map (fun c => [c]) p).
Definition along_w (p : list Z) := Sheet 1 [p].

Section Sheets.
Context {z w : R}.

Lemma by_times {x y a b} : holds z w x a -> holds z w y b -> holds z w (x * y) (times a b).
Proof.
  intros A B Hz Hw. specialize (A Hz Hw). specialize (B Hz Hw). cbn [times depth terms radius].
  assert (S : forall p, Rabs (plane z w p) <= IZR (plane_size p)).
  { apply evs_sizes; [apply evs_sizes; [intro; rewrite abs_IZR|]|]; lra. }
  replace (plane z w (plane_mul _ _)) with (plane z w (terms a) * plane z w (terms b)).
  2: { symmetry. apply evs_muls; [apply evs_adds|apply evs_muls|]; auto using plus_IZR, mult_IZR. }
  pose proof (S (terms a)) as P. pose proof (S (terms b)) as Q. rewrite !plus_IZR, !mult_IZR, pow_add.
  set (p := plane z w (terms a)) in *. set (q := plane z w (terms b)) in *.
  set (e := x * _ - p) in A. set (f := y * _ - q) in B.
  replace (x * y * _ - p * q) with (p * f + e * q + e * f) by (unfold e, f; ring).
  pose proof (Rabs_triang (p * f + e * q) (e * f)) as T. pose proof (Rabs_triang (p * f) (e * q)) as U.
  assert (M : forall s t S T, Rabs s <= S -> Rabs t <= T -> Rabs (s * t) <= S * T).
  { intros. rewrite Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos. }
  pose proof (M _ _ _ _ P B). pose proof (M _ _ _ _ A Q). pose proof (M _ _ _ _ A B). lra.
Qed.

Lemma by_deeper n {y a} : holds z w y a -> holds z w y (deeper n a).
Proof.
  intro A. rewrite <- (Rmult_1_l y). apply by_times; [|exact A]. intros _ _.
  cbn [depth terms radius plane evs]. unfold plane. cbn [evs].
  rewrite <- pow_IZR, Rminus_diag_eq, Rabs_R0 by ring. lra.
Qed.

Lemma by_added {x y a b} : holds z w x a -> holds z w y b -> holds z w (x + y) (added a b).
Proof.
  intros A B Hz Hw. unfold added.
  pose proof (by_deeper (depth b - depth a) A Hz Hw) as P.
  pose proof (by_deeper (depth a - depth b) B Hz Hw) as Q.
  replace (depth (deeper _ b)) with (depth (deeper (depth b - depth a) a)) in Q by (simpl; lia).
  set (a' := deeper _ a) in *. set (b' := deeper _ b) in *. cbv zeta. cbn [depth terms radius].
  replace (plane z w (plane_add _ _)) with (plane z w (terms a') + plane z w (terms b'))
    by (symmetry; apply evs_adds, evs_adds, plus_IZR).
  rewrite plus_IZR. revert P Q. unfold Rabs. repeat destruct Rcase_abs; lra.
Qed.

Lemma by_less {x y a b} : holds z w x a -> holds z w y b -> holds z w (x - y) (less a b).
Proof.
  intros A B. replace (x - y) with (x + -1 * y) by ring. apply (by_added A), by_times; [|exact B].
  intros _ _. unfold plane. simpl. rewrite Rminus_diag_eq, Rabs_R0 by ring. lra.
Qed.

Lemma by_z y p r : Rabs (y * IZR base - evs IZR z p) <= IZR r -> holds z w y (along_z p r).
Proof.
  intros H _ _. cbn [along_z depth terms radius]. rewrite pow_1.
  replace (plane z w _) with (evs IZR z p); [exact H|].
  clear H. unfold plane. induction p as [|c p IH]; simpl; rewrite ?IH; ring.
Qed.

Lemma by_w y p r : Rabs (y * IZR base - evs IZR w p) <= IZR r -> holds z w y (along_w p r).
Proof.
  intros H _ _. unfold plane. cbn [along_w depth terms radius evs]. now rewrite pow_1, Rmult_0_r, Rplus_0_r.
Qed.

Lemma by_computing {y a} b : holds z w y a -> a = b -> holds z w y b.
Proof. now intros H <-. Qed.

Lemma flattened y {s} : holds z w y s -> -1 <= z <= 1 -> -1 <= w <= 1 ->
  exists e, -1 <= e <= 1 /\ y = (plane z w (terms s) + e * (IZR (radius s) + 1)) / IZR base ^ depth s.
Proof.
  intros H Hz Hw. specialize (H Hz Hw). set (d := y * _ - _) in H. pose proof (Rabs_pos d).
  assert (0 < IZR base ^ depth s) by (apply pow_lt, IZR_lt; reflexivity).
  exists (d / (IZR (radius s) + 1)). split; [|unfold d; field; lra].
  assert (d = d / (IZR (radius s) + 1) * (IZR (radius s) + 1)) by (field; lra).
  revert H. unfold Rabs. destruct Rcase_abs; intro; split; nra.
Qed.
End Sheets.
