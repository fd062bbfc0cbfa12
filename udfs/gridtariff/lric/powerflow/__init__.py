"""A balanced AC power flow for one GSP group, in per unit. It knows nothing of names or costs.

Read in this order:

1. `group`, the outline, and `network`, which describes what is solved.
2. One case in full: `newton`, with `jacobian` and `taps`. `patterns` has the sparse factors.
3. Many cases near a solved one: `iteration`, on the `response` that the network's `impedance`
   gives, with `compensation` for switching and `controls` for voltages. `stacks` has their
   products, and `triangles` the solves of a large group.
4. The three studies: `base_case`, `outages` and `increments`.
"""
