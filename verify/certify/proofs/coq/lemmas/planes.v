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

(* A polynomial with few and short coefficients, in units of u / base, and a bound of the rest. *)
Definition trimmed (p : list Z) :=
  fold_right (fun c q => match c, q with Z0, [] => [] | _, _ => c :: q end) [] p.
Definition rest (u : Z) (s : sheet) (p : list (list Z)) :=
  let d := less s (times (Sheet 0 p 0) (Sheet 1 [[u]] 0)) in ((plane_size (terms d) + radius d)%Z, depth d).
Definition shortened (u : Z) (s : sheet) :=
  let unit := (u * base ^ Z.of_nat (depth s - 1))%Z in
  let p := map (fun row => trimmed (map (fun c => Z.quot c unit) row)) (terms s) in
  let (r, n) := rest u s p in (p, r, n).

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

Lemma by_itself p : holds z w (plane z w p) (Sheet 0 p 0).
Proof. intros _ _. simpl. rewrite Rminus_diag_eq, Rabs_R0 by ring. lra. Qed.

Lemma by_unit u : holds z w (IZR u / IZR base) (Sheet 1 [[u]] 0).
Proof.
  intros _ _. unfold plane. cbn [depth terms radius evs]. rewrite Rminus_diag_eq, Rabs_R0; [lra|].
  field. apply not_0_IZR. discriminate.
Qed.

Lemma flattened y {s} u p r n : holds z w y s -> shortened u s = (p, r, n) -> -1 <= z <= 1 -> -1 <= w <= 1 ->
  near y (plane z w p * (IZR u / IZR base)) (IZR r / IZR base ^ n).
Proof.
  intros H E Hz Hw. pose proof (by_less H (by_times (by_itself p) (by_unit u)) Hz Hw) as D.
  assert (K : rest u s p = (r, n)).
  { unfold shortened in E. destruct (rest u s _) eqn:F in E. injection E as <- <- <-. exact F. }
  unfold rest in K. set (d := less _ _) in *. clearbody d. injection K as <- <-.
  assert (S : Rabs (plane z w (terms d)) <= IZR (plane_size (terms d))).
  { apply evs_sizes; [apply evs_sizes; [intro; rewrite abs_IZR|]|]; lra. }
  assert (B : 0 < IZR base ^ depth d) by (apply pow_lt, IZR_lt; reflexivity).
  unfold near. apply (Rmult_le_reg_r _ _ _ B). rewrite <- (Rabs_pos_eq (_ ^ _)) at 1 by lra.
  rewrite <- Rabs_mult, plus_IZR. unfold Rdiv at 2. rewrite Rmult_assoc, Rinv_l by lra.
  revert D S. unfold Rabs. repeat destruct Rcase_abs; lra.
Qed.
End Sheets.
