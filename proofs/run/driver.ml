(* Runs the extracted model once, and prints an event a line. The model decides which moves are
   allowed and when the run is over; this file only keeps the queue of bidders.

   Input, as words: ALGORITHM ORDER n, alpha's numerator and denominator, n * n weights ("_" is no
   edge), and for the order "given" the bidders. Weights, alpha and all values are in binary. *)

module M = Extracted

let word () = Scanf.scanf " %s" Fun.id
let rec nat k = if k = 0 then M.O else M.S (nat (k - 1))
let rec int = function M.O -> 0 | M.S k -> 1 + int k

let positive bits =
  let push high bit = if bit = '1' then M.XI high else M.XO high in
  Seq.fold_left push M.XH (String.to_seq (String.sub bits 1 (String.length bits - 1)))

let integer = function
  | "0" | "_" -> M.Z0
  | bits when bits.[0] = '-' -> M.Zneg (positive (String.sub bits 1 (String.length bits - 1)))
  | bits -> M.Zpos (positive bits)

let rec binary = function M.XH -> "1" | M.XO high -> binary high ^ "0" | M.XI high -> binary high ^ "1"

let fraction { M.qnum; qden } =
  (match qnum with M.Z0 -> "0" | M.Zpos p -> binary p | M.Zneg p -> "-" ^ binary p) ^ "/" ^ binary qden

let print = function
  | M.Phase epsilon -> Printf.printf "phase %s\n" (fraction epsilon)
  | M.Choose (u, v, z) -> Printf.printf "choose %d %d %d\n" (int u) (int v) (int z)
  | M.Unmatch (u, v) -> Printf.printf "unmatch %d %d\n" (int u) (int v)
  | M.Match (u, v) -> Printf.printf "match %d %d\n" (int u) (int v)
  | M.Price (v, value) -> Printf.printf "price %d %s\n" (int v) (fraction value)
  | M.PersonPrice (u, value) -> Printf.printf "person_price %d %s\n" (int u) (fraction value)
  | M.Push (u, v) -> Printf.printf "forward %d %d\n" (int u) (int v)
  | M.PushBack (u, v) -> Printf.printf "back %d %d\n" (int u) (int v)

let drive order n start next finished =
  let rec go state queue =
    if not (finished state) then
      match next state M.Turn with
      | Some (state, events) ->
          List.iter print events;
          go state (List.init n nat)
      | None -> (
          let bidder, rest =
            if order = "given" then (nat (int_of_string (word ())), []) else (List.hd queue, List.tl queue)
          in
          match next state (M.Step bidder) with
          | None -> failwith (Printf.sprintf "person %d may not bid" (int bidder))
          | Some (state, events) ->
              List.iter print events;
              let evicted = List.filter_map (function M.Unmatch (u, _) -> Some u | _ -> None) events in
              go state (if order = "lifo" then evicted @ rest else rest @ evicted))
  in
  go start []

let () =
  let algorithm = word () in
  let order = word () in
  let n = int_of_string (word ()) in
  let qnum = integer (word ()) in
  let qden = positive (word ()) in
  let cells = Array.init (n * n) (fun _ -> word ()) in
  let weights = Array.map integer cells in
  let at u v = (int u * n) + int v in
  let adjacent u v = cells.(at u v) <> "_" in
  let problem = { M.n = nat n; adjacent; w = (fun u v -> weights.(at u v)); alpha = { M.qnum; qden } } in
  if algorithm = "auction" then drive order n (M.Auction.start problem) (M.Auction.next problem) (M.Auction.finished problem)
  else drive order n (M.GK.start problem) (M.GK.next problem) (M.GK.finished problem)
