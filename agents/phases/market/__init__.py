"""The market, by which the agents themselves come near the best schedule: price rounds, a dive, and trades.

`control` has the controller's loop. `pricing`, `dive`, `offers` and `commit` have the signals, with the processor's
rules. `trader` is what a processor remembers. `price_ledger` and `order_book` are a host's sums of the broadcasts.
"""
