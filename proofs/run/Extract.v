(** The model as OCaml. Only booleans, options, pairs and lists are mapped; numbers stay Coq's own. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Lapcheck Require Import Model.

Extraction "extracted.ml" Auction.start Auction.next Auction.finished GK.start GK.next GK.finished.
