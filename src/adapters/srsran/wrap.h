/*
 * The seams into an unedited srsenb. With the linker's --wrap=SYMBOL, calls to SYMBOL from other
 * object files go to __wrap_SYMBOL, and __real_SYMBOL is the original. mk/srsran.mk finds the
 * symbols in the adapter's objects, so a seam is written down only where it is used.
 */
#ifndef ADAPTERS_SRSRAN_WRAP_H
#define ADAPTERS_SRSRAN_WRAP_H

/* Declares real_NAME and wrap_NAME. A method takes its object as the first parameter. The mangled
 * symbol spells out the parameters, so a srsRAN that has changed them fails to link. */
#define SEAM(symbol, result, name, parameters)                                                     \
    result real_##name parameters __asm__("__real_" symbol);                                       \
    result wrap_##name parameters __asm__("__wrap_" symbol)

#endif
