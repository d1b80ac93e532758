/* The baseline for slices: each is kept to a fixed band of adjacent RBGs, as under static
 * partitioning. The scheduler has the same slices, shares and policies as without the bands. */
#ifndef SIM_BANDS_H
#define SIM_BANDS_H

#include "sim/simulation.h"

/* Bars each UE from all but the bands of its bearers' slices. False, with the reason, if the
 * scenario has no slices or a cell has too few RBGs for them. */
bool bands_fix(const simulation *run, scenario_error *error);

#endif
