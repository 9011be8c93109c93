"""The reviewer's corrections: what they are, how they apply, and the journal that keeps them."""
