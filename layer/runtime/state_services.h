/* Rows of the table of services in python.c: those that vuids/api/ alone calls. */
SERVICE(pv_list_resize, "_Bool", WORD "," WORD "," WORD),
SERVICE(pv_range_after, WORD, WORD "," WORD "," WORD),
SERVICE(pv_range_carve, WORD, WORD "," WORD "," WORD "," WORD),
SERVICE(pv_range_merge, "void", WORD "," WORD "," WORD),
SERVICE(pv_range_erase, "_Bool", WORD "," WORD "," WORD "," WORD),
SERVICE(pv_scratch_take, WORD, WORD "," WORD),
SERVICE(pv_process_row, WORD, WORD),
