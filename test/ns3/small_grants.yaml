# A policy file that the ns-3 scheduler must refuse.
scheduler: {small_grants: true}
