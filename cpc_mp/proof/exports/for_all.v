
From Coq Require Import Reals ZArith List Bool Lra Lia.
Import ListNotations.
Open Scope R_scope.

(* Polynomials and vectors are lists of integers. The theorems are at the end, and use none of this. *)
Fixpoint eval (p : list Z) (t : R) : R := match p with [] => 0 | c :: p => IZR c + t * eval p t end.
Fixpoint axpy (k : Z) (p q : list Z) : list Z :=
  match p with [] => q | a :: p => (k * a + hd 0 q)%Z :: axpy k p (tl q) end.
Fixpoint times (p q : list Z) := match p with [] => [] | c :: p => axpy c q (0%Z :: times p q) end.
Definition null := forallb (Z.eqb 0).
Definition same p q := null (axpy (-1) p q).

Lemma axpy_eval k p t : forall q, eval (axpy k p q) t = IZR k * eval p t + eval q t.
Proof. induction p; intro q; simpl. ring. rewrite IHp, plus_IZR, mult_IZR. destruct q; simpl; ring. Qed.
Lemma times_eval p q t : eval (times p q) t = eval p t * eval q t.
Proof. induction p; simpl. ring. rewrite axpy_eval. simpl. rewrite IHp. ring. Qed.
Lemma null_eval p t : null p = true -> eval p t = 0.
Proof. induction p as [|[] p]; try easy. simpl. intro H. rewrite (IHp H). ring. Qed.
Lemma same_eval p q t : same p q = true -> eval p t = eval q t.
Proof. intro H. apply (null_eval _ t) in H. rewrite axpy_eval in H. lra. Qed.
Lemma positive k : (0 <? k)%Z = true -> 0 < IZR k.
Proof. intro. now apply IZR_lt, Z.ltb_lt. Qed.
Lemma natural k : (0 <=? k)%Z = true -> 0 <= IZR k.
Proof. intro. now apply IZR_le, Z.leb_le. Qed.
Ltac parts := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : (0 <? _)%Z = true |- _ => apply positive in H
  | H : (0 <=? _)%Z = true |- _ => apply natural in H
  | H : (_ =? _)%nat = true |- _ => apply Nat.eqb_eq in H end.

(* A test of sign. [ratio A B p] is p(A / B), times a power of B. *)
Fixpoint ratio_and_power (A B p : list Z) := match p with
  | [] => ([], [1%Z])
  | c :: p => let (r, e) := ratio_and_power A B p in (axpy c e (times A r), times B e) end.
Definition ratio A B p := fst (ratio_and_power A B p).
Lemma ratio_sign A B p s t :
  0 < eval B s -> eval A s = t * eval B s -> 0 <= eval (ratio A B p) s -> 0 <= eval p t.
Proof.
  intros P E. unfold ratio.
  assert (let (r, e) := ratio_and_power A B p in 0 < eval e s /\ eval r s * eval B s = eval e s * eval p t).
  { induction p; simpl. lra. destruct (ratio_and_power A B p) as [r e], IHp as [X Y].
    rewrite axpy_eval, !times_eval, E. split. nra.
    transitivity (eval B s * (IZR a * eval e s + t * (eval r s * eval B s))); [|rewrite Y]; ring. }
  destruct (ratio_and_power A B p). simpl. nra.
Qed.
Definition evident p := forallb (Z.leb 0) (fold_right Z.add 0%Z p :: ratio [0; 1]%Z [1; 1]%Z p).
Lemma evident_sign p t : evident p = true -> 0 <= t <= 1 -> 0 <= eval p t.
Proof.
  unfold evident. cbn [forallb]. intros H [T [U | ->]]; apply andb_prop in H as [S H].
  - assert (N : 0 <= t / (1 - t)) by (apply Rle_mult_inv_pos; lra).
    apply (ratio_sign [0; 1]%Z [1; 1]%Z p (t / (1 - t))). simpl; lra. simpl; field; lra.
    induction (ratio [0; 1]%Z [1; 1]%Z p); cbn [forallb eval] in *. lra.
    apply andb_prop in H as [A B]. apply natural in A. specialize (IHl B). nra.
  - apply natural in S. replace (eval p 1) with (IZR (fold_right Z.add 0%Z p)). easy.
    clear. induction p; simpl; [|rewrite plus_IZR]; lra.
Qed.
Fixpoint halving n p := if evident p then true else match n with
  | O => false
  | S n => if (hd 0 p <? 0)%Z then false else if halving n (ratio [0; 1] [2] p)%Z then halving n (ratio [1; 1] [2] p)%Z else false end.
Lemma halving_sign n : forall p t, halving n p = true -> 0 <= t <= 1 -> 0 <= eval p t.
Proof.
  induction n; intros p t; cbn [halving]; destruct (evident p) eqn:E; try easy; try (intros _; now apply evident_sign).
  destruct (hd 0 p <? 0)%Z; [easy|]. destruct (halving n (ratio [0; 1] [2] p)%Z) eqn:L; [|easy]. intros H T. destruct (Rle_dec t (1 / 2)).
  - apply (ratio_sign [0; 1]%Z [2%Z] p (2 * t)); [simpl; lra .. | apply IHn; [easy | lra]].
  - apply (ratio_sign [1; 1]%Z [2%Z] p (2 * t - 1)); [simpl; lra .. | apply IHn; [easy | lra]].
Qed.
Definition on_segment a b d p := (0 <? d)%Z && halving 2000 (ratio [a; b - a] [d] p)%Z.
Lemma segment a b d t : IZR a <= IZR d * t <= IZR b -> forall p, on_segment a b d p = true -> 0 <= eval p t.
Proof.
  unfold on_segment. intros T p H. parts.
  assert (exists s, 0 <= s <= 1 /\ IZR a + s * (IZR b - IZR a) = t * IZR d) as (s & S & E).
  { destruct (Req_dec (IZR a) (IZR b)). exists 0; lra.
    assert (X : (IZR d * t - IZR a) / (IZR b - IZR a) * (IZR b - IZR a) = IZR d * t - IZR a) by (field; lra).
    exists ((IZR d * t - IZR a) / (IZR b - IZR a)). nra. }
  apply (ratio_sign [a; b - a]%Z [d] p s). simpl; lra. simpl; rewrite minus_IZR; lra. now apply (halving_sign 2000).
Qed.
Definition on_ray a e d p := (0 <? d)%Z && halving 2000 (ratio [a; e - a] [d; - d] p)%Z.
Lemma ray a e d t : (exists v, 0 <= v /\ IZR d * t = IZR a + IZR e * v) -> forall p, on_ray a e d p = true -> 0 <= eval p t.
Proof.
  unfold on_ray. intros (v & V & E) p H. parts. set (w := / (1 + v)).
  assert (W : w * (1 + v) = 1) by (unfold w; field; lra). assert (0 < w <= 1) by nra.
  apply (ratio_sign [a; e - a]%Z [d; - d]%Z p (1 - w)). simpl; rewrite opp_IZR; nra.
  - simpl. rewrite opp_IZR, minus_IZR. transitivity (w * (IZR d * t)); [|ring]. rewrite E.
    replace (1 - w) with (w * v) at 1 by lra. replace (IZR a) with (IZR a * (w * (1 + v))) at 1 by (rewrite W; ring). ring.
  - apply (halving_sign 2000); [easy | lra].
Qed.
Fixpoint squares (good : list Z -> bool) (l : list (list Z * list Z)) g := match l with
  | [] => good g
  | (m, q) :: l => good q && squares good l (axpy (-1) (times (times m m) q) g) end.
Lemma squares_sign good t l : (forall p, good p = true -> 0 <= eval p t) -> forall g, squares good l g = true -> 0 <= eval g t.
Proof.
  intro G. induction l as [|[m q] l]; intros g H; simpl in H. now apply G.
  apply andb_prop in H as [Q H]. apply G in Q. apply IHl in H. rewrite axpy_eval, !times_eval in H.
  pose proof (Rmult_le_pos _ _ (Rle_0_sqr (eval m t)) Q). unfold Rsqr in *. lra.
Qed.

(* A family is a list of polynomials, and its slack is their sum with the factors x. *)
Fixpoint slack (F : list (list Z)) (x : list R) t :=
  match F, x with p :: F, v :: x => v * eval p t + slack F x t | _, _ => 0 end.
Fixpoint lin (a : list Z) (x : list R) := match a, x with c :: a, v :: x => IZR c * v + lin a x | _, _ => 0 end.
Fixpoint mix (F : list (list Z)) (X : list Z) := match F, X with p :: F, k :: X => axpy k p (mix F X) | _, _ => [] end.
Lemma keeps {good t} (G : forall p, good p = true -> 0 <= eval p t) F x K X l :
  Forall2 (fun v k => v * IZR K = IZR k) x X -> (0 <? K)%Z && squares good l (mix F X) = true -> 0 <= slack F x t.
Proof.
  intros E H. apply andb_prop in H as [P H]. apply positive in P. apply (squares_sign _ t _ G) in H.
  assert (slack F x t * IZR K = eval (mix F X) t); [clear H|nra].
  revert F. induction E; intros [|p F]; simpl; try ring. rewrite axpy_eval, <- IHE, <- H. ring.
Qed.

(* [leading k c f]: f is a polynomial of degree at most k, in which t^k has the coefficient c. *)
Fixpoint leading k (c : R) (f : R -> R) : Prop := match k with
  | O => forall t, f t = c
  | S k => exists b g, leading k c g /\ forall t, f t = b + t * g t end.
Lemma leading_sum k : forall c d f g a b e h, leading k c f -> leading k d g ->
  e = a * c + b * d -> (forall t, h t = a * f t + b * g t) -> leading k e h.
Proof.
  induction k; simpl; intros c d f g a b e h F G E H.
  - intro. now rewrite H, F, G.
  - destruct F as (u & f' & F & U), G as (v & g' & G & V). exists (a * u + b * v), (fun t => a * f' t + b * g' t).
    split. now apply (IHk c d f' g' a b). intro. rewrite H, U, V. ring.
Qed.
Lemma leading_eval k : forall p, null (skipn (S k) p) = true -> leading k (IZR (nth k p 0%Z)) (eval p).
Proof.
  induction k; intros p H.
  - intro. destruct p; simpl in *; [|rewrite (null_eval _ t H)]; ring.
  - exists (IZR (hd 0%Z p)), (eval (tl p)). split; [|intro; destruct p; simpl; ring].
    destruct p; [|now apply IHk]. specialize (IHk [] eq_refl). now destruct k.
Qed.
Lemma leading_raised k : forall c f, leading k c f -> leading (S k) 0 f.
Proof.
  induction k; intros c f F. exists c, (fun _ => 0). split; intro; [|rewrite F]; ring.
  destruct F as (b & g & G & E). exists b, g. split; [now apply (IHk c) | easy].
Qed.
Lemma leading_divided a k : forall c f, leading (S k) c f -> exists q, leading k c q /\ forall t, f t = f a + (t - a) * q t.
Proof.
  induction k; intros c f (b & g & G & E).
  - exists g. split. easy. intro. rewrite !E, !G. ring.
  - destruct (IHk c g G) as (q & Q & D). exists (fun t => g a + t * q t). split. now exists (g a), q.
    intro. rewrite !E, (D t). ring.
Qed.
Definition fits k := forallb (fun p => null (skipn (S k) p)).
Definition top k := map (fun p : list Z => nth k p 0%Z).
Lemma leading_slack k F : fits k F = true -> forall x, leading k (lin (top k F) x) (slack F x).
Proof.
  assert (Z : leading k 0 (fun _ => 0)) by (pose proof (leading_eval k [] eq_refl); now destruct k).
  induction F as [|p F]; intros H [|v x]; try exact Z. apply andb_prop in H as [P H].
  apply (leading_sum k _ _ _ _ v 1 _ _ (leading_eval k p P) (IHF H x)); intros; simpl; unfold top; ring.
Qed.
Lemma leading_far k : forall c f, leading k c f -> c < 0 -> exists T e, 0 < e /\ forall t, T <= t -> f t <= - e.
Proof.
  induction k; intros c f F C. exists 0, (- c). split; intros; [|rewrite F]; lra.
  destruct F as (b & g & G & E), (IHk c g G C) as (T & e & P & H). exists (Rmax (Rmax T 0) ((b + 1) / e)), 1.
  split. lra. intros t U. pose proof (Rmax_l (Rmax T 0) ((b + 1) / e)). pose proof (Rmax_r (Rmax T 0) ((b + 1) / e)).
  pose proof (Rmax_l T 0). pose proof (Rmax_r T 0). assert ((b + 1) / e * e = b + 1) by (field; lra).
  specialize (H t ltac:(lra)). rewrite E. assert (0 <= t) by lra. assert ((b + 1) / e <= t) by lra. nra.
Qed.

(* Signs that alternate at k + 1 falling points give the sign of the coefficient of t^k. *)
Fixpoint alternates (s : R) (f : R -> R) (above : R) (l : list R) : Prop :=
  match l with [] => True | r :: l => r < above /\ 0 <= s * f r /\ alternates (- s) f r l end.
Lemma vanishing f l : forall s a, alternates s f a l ->
  exists z, leading (length l) 1 z /\ (forall t, a <= t -> 0 < z t) /\ forall t, In t l -> z t = 0.
Proof.
  induction l as [|r l]; intros s a H. exists (fun _ => 1). repeat split; intros; (easy || lra).
  destruct H as (L & _ & H), (IHl _ _ H) as (z & Z & P & V). exists (fun t => (t - r) * z t). repeat apply conj.
  - apply (leading_sum _ 1 0 (fun t => t * z t) z 1 (- r)); intros; try ring. exists 0, z. split; [easy | intro; ring].
    now apply (leading_raised _ 1).
  - intros t T. specialize (P t ltac:(lra)). nra.
  - intros t [<- | I]; [|rewrite (V t I)]; ring.
Qed.
Lemma alternation k : forall l c f a, length l = S k -> leading k c f -> alternates 1 f a l -> 0 <= c.
Proof.
  induction k; intros [|r l] c f a N F; try easy; intros (_ & S & H). rewrite F in S; lra.
  injection N as N. destruct (vanishing _ _ _ _ H) as (z & Z & P & V). specialize (P r (Rle_refl r)). rewrite N in Z.
  set (w := f r / z r). assert (W : w * z r = f r) by (unfold w; field; lra).
  destruct (leading_divided r k (c - w) (fun t => f t - w * z t)) as (q & Q & D).
  { apply (leading_sum _ _ _ _ _ 1 (- w) _ _ F Z); intros; ring. }
  assert (0 <= c - w); [apply (IHk l _ q r N Q) | nra].
  assert (G : forall s b, b <= r -> alternates (- s) f b l -> alternates s q b l); [|apply G; [lra | easy]].
  clear N H. induction l as [|t l]; intros s b B H. easy. destruct H as (L & T & H). repeat apply conj. easy.
  - specialize (D t). rewrite (V t (or_introl eq_refl)) in D. assert (f t = (t - r) * q t) as X by lra. rewrite X in T. nra.
  - apply IHl; [intros; apply V; now right | lra | easy].
Qed.

(* An interval is a list of conditions 0 <= a + b t. *)
Definition height (h : Z * Z) t := IZR (fst h) + IZR (snd h) * t.
Definition inside l t := Forall (fun h => 0 <= height h t) l.
Definition holds l F x := forall t, inside l t -> 0 <= slack F x t.
Definition has (l : list (Z * Z)) n d := (0 <? d)%Z && forallb (fun h => 0 <=? fst h * d + snd h * n)%Z l.
Lemma has_inside l n d : has l n d = true -> 0 < IZR d /\ inside l (IZR n / IZR d).
Proof.
  unfold has. intro H. apply andb_prop in H as [D H]. apply positive in D. split. easy.
  apply Forall_forall. intros h I. apply (proj1 (forallb_forall _ _) H), natural in I.
  rewrite plus_IZR, !mult_IZR in I. unfold height. assert (IZR n / IZR d * IZR d = IZR n) as E by (field; lra).
  rewrite <- E in I. nra.
Qed.
Lemma convex l a b t : inside l a -> inside l b -> (t - a) * (t - b) <= 0 -> inside l t.
Proof.
  unfold inside. rewrite !Forall_forall. intros A B T h I. specialize (A h I). specialize (B h I). unfold height in *.
  assert (a <= t <= b \/ b <= t <= a) by (destruct (Rle_dec a b); [left | right]; nra).
  destruct (Rle_dec 0 (IZR (snd h))); nra.
Qed.
Lemma eval_continuous p : continuity (eval p).
Proof.
  induction p. now apply continuity_const. apply (continuity_plus (fun _ => _)). now apply continuity_const.
  apply (continuity_mult id); [apply derivable_continuous, derivable_id | easy].
Qed.
Lemma slack_continuous F : forall x, continuity (slack F x).
Proof.
  induction F as [|p F]; intros [|v x]; try now apply continuity_const.
  apply (continuity_plus (mult_real_fct v (eval p))); [apply continuity_scal, eval_continuous | apply IHF].
Qed.
Definition all_of n := forallb (fun p : list Z => length p =? n)%nat.
Lemma slack_map T n k t u F : (forall p, length p = n -> eval (T p) t = k * eval p u) -> all_of n F = true ->
  forall x, slack (map T F) x t = k * slack F x u.
Proof.
  intro E. induction F as [|p F]; intros H [|v x]; simpl; try ring.
  apply andb_prop in H as [N H]. apply Nat.eqb_eq in N. rewrite (E p N), (IHF H). ring.
Qed.

(* A row from the values at the roots of m. [rest] is w p mod m, times a power of m's top coefficient. *)
Fixpoint rest_and_power k m w (p : list Z) := match p with
  | [] => ([], 1%Z)
  | c :: p => let (r, e) := rest_and_power k m w p in let L := nth (S k) m 0%Z in
      (axpy (L * e * c) w (axpy L (0%Z :: r) (axpy (- nth k r 0%Z) m [])), (L * e)%Z) end.
Definition rest k m w p := fst (rest_and_power k m w p).
Lemma rest_eval k m w p t : eval m t = 0 -> eval (rest k m w p) t = IZR (nth (S k) m 0%Z) ^ length p * eval w t * eval p t.
Proof.
  intro M. unfold rest. set (L := IZR (nth (S k) m 0%Z)).
  assert (let (r, e) := rest_and_power k m w p in IZR e = L ^ length p /\ eval r t = L ^ length p * eval w t * eval p t).
  { induction p; cbn [rest_and_power]. simpl; lra. destruct (rest_and_power k m w p) as [r e], IHp as [X Y]. cbv zeta.
    rewrite !axpy_eval, !mult_IZR, M, X. fold L. simpl. rewrite Y. split; ring. }
  now destruct (rest_and_power k m w p).
Qed.
Fixpoint brackets l m w d above (B : list (Z * Z)) := match B with
  | [] => true
  | (a, b) :: B => has l a d && has l b d && (0 <? above - b)%Z && (0 <=? b - a)%Z && on_segment a b d w
      && (on_segment a a d m && on_segment b b d (axpy (-1) m []) || on_segment b b d m && on_segment a a d (axpy (-1) m []))
      && brackets l m (axpy (-1) w []) d a B end.
Lemma root_between m a b : a <= b -> eval m a * eval m b <= 0 -> exists r, a <= r <= b /\ eval m r = 0.
Proof. intros L S. destruct (IVT_cor _ a b (eval_continuous m) L S) as [r]. now exists r. Qed.
Lemma brackets_alternate l m d f B : forall w s above u, brackets l m w d above B = true -> IZR above <= IZR d * u ->
  (forall t, inside l t -> eval m t = 0 -> 0 <= eval w t -> 0 <= s * f t) ->
  (forall t, inside l t -> eval m t = 0 -> eval w t <= 0 -> s * f t <= 0) ->
  exists rs, length rs = length B /\ alternates s f u rs.
Proof.
  induction B as [|[a b] B]; intros w s above u H U P N. now exists [].
  cbn [brackets] in H. do 6 (apply andb_prop in H as [H ?]). apply has_inside in H as [D IA], H5 as [_ IB].
  apply positive in H4. apply natural in H3. rewrite minus_IZR in *.
  assert (EA : IZR d * (IZR a / IZR d) = IZR a) by (field; lra). assert (EB : IZR d * (IZR b / IZR d) = IZR b) by (field; lra).
  destruct (root_between m (IZR a / IZR d) (IZR b / IZR d)) as (r & R & M). nra.
  { pose proof (segment a a d (IZR a / IZR d) ltac:(lra)) as SA. pose proof (segment b b d (IZR b / IZR d) ltac:(lra)) as SB.
    apply orb_prop in H1 as [X | X]; apply andb_prop in X as [X Y]; [apply SA in X; apply SB in Y | apply SB in X; apply SA in Y];
    rewrite axpy_eval in Y; simpl in Y; nra. }
  assert (I : inside l r) by (apply (convex l _ _ r IA IB); nra).
  destruct (IHB _ (- s) _ r H0) as (rs & L & A). nra.
  1, 2: intros t It Mt; rewrite axpy_eval; simpl; intro; (specialize (N t It Mt ltac:(lra)) || specialize (P t It Mt ltac:(lra))); lra.
  exists (r :: rs). split. simpl; now f_equal. repeat apply conj; [nra | | easy].
  apply (P r I M), (segment a b d); [nra | easy].
Qed.
Lemma at_roots {l F x} (H : holds l F x) k m w d above B :
  (0 <? d)%Z && (0 <? nth (S k) m 0)%Z && (length B =? S k)%nat && all_of (length (hd [] F)) F
    && brackets l m w d above B && fits k (map (rest k m w) F) = true -> 0 <= lin (top k (map (rest k m w) F)) x.
Proof.
  intro C. do 5 (apply andb_prop in C as [C ?]). apply positive in C, H4. apply Nat.eqb_eq in H3.
  pose proof (pow_lt _ (length (hd [] F)) H4) as L.
  destruct (brackets_alternate l m d (slack (map (rest k m w) F) x) B w 1 above (IZR above / IZR d) H1) as (rs & N & A).
  - right. field. lra.
  - intros t I M W. rewrite (slack_map _ (length (hd [] F)) (IZR (nth (S k) m 0%Z) ^ length (hd [] F) * eval w t) t t); [|intros p <-; now apply rest_eval | easy].
    specialize (H t I). rewrite Rmult_1_l. apply Rmult_le_pos; nra.
  - intros t I M W. rewrite (slack_map _ (length (hd [] F)) (IZR (nth (S k) m 0%Z) ^ length (hd [] F) * eval w t) t t); [|intros p <-; now apply rest_eval | easy].
    specialize (H t I). assert (IZR (nth (S k) m 0%Z) ^ length (hd [] F) * eval w t <= 0) by nra. nra.
  - apply (alternation k rs _ _ _ (eq_trans N H3) (leading_slack _ _ H0 x) A).
Qed.

(* A row from infinity, in the direction e. *)
Fixpoint turned e (p : list Z) := match p with [] => [] | c :: p => c :: axpy e (turned e p) [] end.
Lemma at_infinity {l F x} (H : holds l F x) e k n d :
  has l n d && forallb (fun h => 0 <=? snd h * e)%Z l && (0 <=? e * e - 1)%Z && fits k (map (turned e) F) = true ->
  0 <= lin (top k (map (turned e) F)) x.
Proof.
  intro C. do 3 (apply andb_prop in C as [C ?]). apply has_inside in C as [_ I]. apply natural in H1. rewrite minus_IZR, mult_IZR in H1.
  apply Rnot_lt_le. intro N. destruct (leading_far _ _ _ (leading_slack _ _ H0 x) N) as (T & s & S & G).
  set (a := IZR n / IZR d) in *. set (v := Rmax T (a / IZR e)). specialize (G v (Rmax_l _ _)).
  assert (slack (map (turned e) F) x v = slack F x (IZR e * v)) as E.
  { clear. revert x. induction F as [|p F]; intros [|u x]; simpl; try easy. rewrite IHF. do 2 f_equal.
    induction p; simpl; [|rewrite axpy_eval, IHp; simpl]; ring. }
  assert (inside l (IZR e * v)) as J; [|specialize (H _ J); lra].
  unfold inside in *. rewrite Forall_forall in *. intros h K. specialize (I h K).
  apply (proj1 (forallb_forall _ _) H2), natural in K. rewrite mult_IZR in K. unfold height in *.
  assert (a / IZR e <= v) by apply Rmax_r. assert (X : a = IZR e * (a / IZR e)) by (field; nra). rewrite X in I. nra.
Qed.

(* A zero that divides out. Each polynomial has K p + r e = h q, and the row r is zero at x. *)
Fixpoint divides K e (h : Z * Z) (F : list (list Z)) r G := match F, r, G with
  | [], [], [] => true
  | p :: F, c :: r, q :: G => same (axpy K p (axpy c e [])) (times [fst h; snd h] q) && divides K e h F r G
  | _, _, _ => false end.
Lemma restricted {l F x} h (H : holds l F x) : holds (h :: l) F x.
Proof. intros t I. apply H. now inversion I. Qed.
Lemma joined {a b c d l F x} (H : holds ((a, b) :: l) F x) (G : holds ((c, d) :: l) F x) : same [a; b] [- c; - d]%Z = true -> holds l F x.
Proof.
  intros E t I. apply (same_eval _ _ t) in E. simpl in E. rewrite !opp_IZR in E.
  destruct (Rle_dec 0 (height (a, b) t)); [apply H | apply G]; constructor; try easy. unfold height in *. simpl in *. lra.
Qed.
Lemma divided {h l F x r} (H : holds (h :: l) F x) (Z : lin r x = 0) K e G n d :
  (0 <? K)%Z && has l n d && (0 <? fst h * d + snd h * n)%Z && divides K e h F r G = true -> holds (h :: l) G x.
Proof.
  intro C. do 3 (apply andb_prop in C as [C ?]). apply positive in C, H1. apply has_inside in H2 as [D I]. set (w := IZR n / IZR d) in *.
  assert (W : 0 < height h w).
  { rewrite plus_IZR, !mult_IZR in H1. replace (IZR n) with (w * IZR d) in H1 by (unfold w; field; lra). unfold height. nra. }
  assert (E : forall t, IZR K * slack F x t + lin r x * eval e t = height h t * slack G x t).
  { clear - H0. intro t. revert r G x H0. induction F as [|p F]; intros [|c r] [|q G] [|v x] H; try easy; simpl; try ring.
    cbn [divides] in H. apply andb_prop in H as [S H]. apply (same_eval _ _ t) in S. rewrite times_eval, !axpy_eval in S.
    specialize (IHF r G x H). unfold height in *. simpl in S. apply (f_equal (Rmult v)) in S. lra. }
  intros t J. inversion J as [|? ? T L]; subst. apply Rnot_lt_le. intro N.
  assert (Cs : continuity (fun s => slack G x (t + s * (w - t)))) by (apply (continuity_comp (fun s => t + s * (w - t))); [reg | apply slack_continuous]).
  destruct (Cs 0 (- slack G x t) ltac:(lra)) as (a & A & Near). set (s := Rmin 1 (a / 2)).
  assert (S : 0 < s <= 1 /\ s <= a / 2) by (repeat split; [apply Rmin_pos; lra | apply Rmin_l | apply Rmin_r]).
  specialize (Near s). simpl in Near. unfold R_dist, D_x, no_cond in Near. replace (t + 0 * (w - t)) with t in Near by ring.
  assert (X : Rabs (slack G x (t + s * (w - t)) - slack G x t) < - slack G x t) by (apply Near; rewrite Rabs_right; repeat split; lra).
  apply Rabs_def2 in X. set (u := t + s * (w - t)) in *.
  assert (P : 0 < height h u) by (replace (height h u) with ((1 - s) * height h t + s * height h w) by (unfold height, u; ring); nra).
  assert (U : inside (h :: l) u).
  { constructor. lra. apply (convex l t w u L I). replace ((u - t) * (u - w)) with (- (s * (1 - s) * (w - t)²)) by (unfold u, Rsqr; ring).
    pose proof (Rmult_le_pos (s * (1 - s)) _ ltac:(nra) (Rle_0_sqr (w - t))). lra. }
  specialize (H u U). specialize (E u). rewrite Z in E. nra.
Qed.

(* Sums of rows. *)
Lemma axpy_lin k a : forall b x, lin (axpy k a b) x = IZR k * lin a x + lin b x.
Proof. induction a; intros b x; simpl. ring. destruct x; [|rewrite IHa, plus_IZR, mult_IZR]; destruct b; simpl; ring. Qed.
Lemma none x : 0 <= lin [] x.
Proof. simpl. lra. Qed.
Lemma add (k : BinNums.positive) {a b x} (A : 0 <= lin a x) (B : 0 <= lin b x) : 0 <= lin (axpy (Zpos k) a b) x.
Proof. rewrite axpy_lin. pose proof (positive (Zpos k) eq_refl). nra. Qed.
Lemma is {a x} (A : 0 <= lin a x) (K : BinNums.positive) b : same a (axpy (Zpos K) b []) = true -> 0 <= lin b x.
Proof.
  intro H. pose proof (positive (Zpos K) eq_refl). assert (forall c x, null c = true -> lin c x = 0) as N.
  { induction c as [|[] c]; intros [|v y]; try easy. simpl. intro C. rewrite (IHc y C). ring. }
  apply (N _ x) in H. rewrite !axpy_lin in H. simpl lin at 3 in H. nra.
Qed.
Lemma both {a x} (A : 0 <= lin a x) (B : 0 <= lin (axpy (-1) a []) x) : lin a x = 0.
Proof. rewrite axpy_lin in B. simpl in B. lra. Qed.
Ltac check := vm_cast_no_check (eq_refl true).
Ltac linear := cbv [lin height fst snd] in *; lra.
