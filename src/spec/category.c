#include "spec/category.h"

#include "spec/bits.h"

typedef struct category_row {
    uint8_t category;
    ltecsi_category_limits limits;
} category_row;

/* Table 4.1-1: bits per TTI, bits per block, soft bits, least and most layers, 256QAM. */
static const category_row categories[] = {
    {1, {10296, 10296, 250368, 1, 1, false}},    {2, {51024, 51024, 1237248, 2, 2, false}},
    {3, {102048, 75376, 1237248, 2, 2, false}},  {4, {150752, 75376, 1827072, 2, 2, false}},
    {5, {299552, 149776, 3667200, 4, 4, false}}, {6, {301504, 149776, 3654144, 2, 4, false}},
    {7, {301504, 149776, 3654144, 2, 4, false}}, {8, {2998560, 299856, 35982720, 8, 8, false}},
    {9, {452256, 149776, 5481216, 2, 4, false}}, {10, {452256, 149776, 5481216, 2, 4, false}},
    {11, {603008, 195816, 7308288, 2, 4, true}}, {12, {603008, 195816, 7308288, 2, 4, true}},
};

/* Table 4.1A-1, without 1024QAM and the optional larger blocks. */
static const category_row downlink_categories[] = {
    {LTECSI_CATEGORY_DL_M1, {1000, 1000, 25344, 1, 1, false}},
    {LTECSI_CATEGORY_DL_M2, {4008, 4008, 73152, 1, 1, false}},
    {LTECSI_CATEGORY_DL_0, {1000, 1000, 25344, 1, 1, false}},
    {LTECSI_CATEGORY_DL_1BIS, {10296, 10296, 250368, 1, 1, false}},
    {4, {150752, 75376, 1827072, 2, 2, false}},
    {6, {301504, 149776, 3654144, 2, 4, false}},
    {7, {301504, 149776, 3654144, 2, 4, false}},
    {9, {452256, 149776, 5481216, 2, 4, false}},
    {10, {452256, 149776, 5481216, 2, 4, false}},
    {11, {603008, 195816, 7308288, 2, 4, true}},
    {12, {603008, 195816, 7308288, 2, 4, true}},
    {13, {391632, 195816, 3654144, 2, 4, true}},
    {14, {3916560, 391656, 47431680, 8, 8, true}},
    {15, {749856, 195816, 9744384, 2, 4, true}},
    {16, {978960, 195816, 12789504, 2, 4, true}},
    {17, {25065984, 391656, 303562752, 8, 8, true}},
    {18, {1174752, 391656, 14616576, 2, 8, true}},
    {19, {1566336, 391656, 19488768, 2, 8, true}},
    {20, {1948064, 391656, 24360960, 2, 8, true}},
    {21, {1348960, 195816, 17052672, 2, 4, true}},
    {22, {2349504, 391656, 29233152, 2, 8, true}},
    {23, {2695968, 391656, 34105344, 2, 8, true}},
    {24, {2936880, 391656, 36541440, 2, 8, true}},
    {25, {3132672, 391656, 38977536, 2, 8, true}},
    {26, {3422400, 391656, 42631680, 2, 8, true}},
};

static const ltecsi_category_limits *find(const category_row *rows, size_t n_rows,
                                          uint32_t category)
{
    for (size_t i = 0; i < n_rows; i++) {
        if (rows[i].category == category) {
            return &rows[i].limits;
        }
    }
    return NULL;
}

const ltecsi_category_limits *category_limits(uint32_t category, uint32_t category_dl)
{
    return category_dl ? find(downlink_categories, COUNT_OF(downlink_categories), category_dl)
                       : find(categories, COUNT_OF(categories), category);
}

uint32_t category_block_bits(const ltecsi_category_limits *limits, uint32_t ue_layers,
                             ltecsi_mcs_table table)
{
    /* Every category that tells 2, 4 and 8 layers apart has these limits. */
    static const uint32_t by_layers[2][3] = {{75376, 149776, 299856}, {97896, 195816, 391656}};
    const bool qam256 = limits->qam256 && table == LTECSI_MCS_256QAM;
    return min_u32(limits->block_bits, by_layers[qam256][(ue_layers > 2) + (ue_layers > 4)]);
}
