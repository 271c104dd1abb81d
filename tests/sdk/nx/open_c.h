/* The calls and constants of NX Open C that the adapter uses, declared for the test double.
 * The tests' CMakeLists.txt makes each of NX's header names include this file. */
#ifndef TOOLSEQ_TEST_OPEN_C_H
#define TOOLSEQ_TEST_OPEN_C_H

#ifdef _WIN32
#define DllExport __declspec(dllexport)
#else
#define DllExport
#endif

#define NULL_TAG 0U

using tag_t = unsigned int;
using logical = bool;
using uf_list_p_t = struct DoubleList *;
using uf_loop_p_t = struct DoubleLoops *;
using UF_EVAL_p_t = struct DoubleEvaluator *;
using UF_UI_selection_p_t = struct DoubleSelection *;
using UF_MB_activated_button_p_t = struct DoubleButton *;
using UF_MB_widget_t = void *;
using UF_MB_data_t = void *;

// The adapter uses these only by name, so their values are the double's own.
enum UF_MB_cb_status_t { UF_MB_CB_CONTINUE = 40, UF_MB_CB_CANCEL, UF_MB_CB_ERROR };
enum UF_UI_sel_mask_action_t { UF_UI_SEL_MASK_CLEAR_AND_ENABLE_SPECIFIC = 50 };
constexpr int UF_OBJ_NAME_BUFSIZE = 133, MAX_FSPEC_BUFSIZE = 1024;

constexpr int UF_UNLOAD_UG_TERMINATE = 3, UF_PART_METRIC = 1, UF_PART_ENGLISH = 2;
constexpr int UF_UI_OK = 2, UF_UI_CANCEL = 3, UF_UI_SEL_SUCCESS = 1, UF_UI_SEL_FAILURE = 0;
constexpr int UF_UI_SEL_SCOPE_ANY_IN_ASSEMBLY = 3, UF_UI_SEL_FEATURE_PLANAR_FACE = 21;
constexpr int UF_solid_type = 70, UF_machining_tool_type = 109, UF_machining_mach_tool_grp_type = 106;
constexpr int UF_CUTTER_TYPE_MILL = 1, UF_CUTTER_SUBTYPE_MILL_5 = 1, UF_CUTTER_SUBTYPE_MILL_BALL = 4;
constexpr int UF_PARAM_TL_DIAMETER = 1000, UF_PARAM_TL_FLUTE_LN = 1002, UF_PARAM_TL_TAPER_ANG = 1003;
constexpr int UF_PARAM_TL_TIP_ANG = 1004, UF_PARAM_TL_COR1_RAD = 1005;
constexpr int UF_PARAM_TL_NUM_FLUTES = 1017, UF_PARAM_TL_NUMBER = 1038;

struct UF_UI_mask_t {
    int object_type, object_subtype, solid_type;
};

struct UF_MB_action_t {
    char *action_name;
    struct {
        UF_MB_cb_status_t (*cb)(UF_MB_widget_t, UF_MB_data_t, UF_MB_activated_button_p_t);
        UF_MB_data_t cb_data;
    } handler;
};

extern "C" {

// The plug-in defines these.
DllExport void ufsta(char *, int *code, int);
DllExport void ufusr(char *, int *code, int);
DllExport int ufusr_ask_unload();

int UF_initialize();
int UF_terminate();
void UF_free(void *memory);
int UF_get_fail_message(int code, char *message);
int UF_MB_add_actions(UF_MB_action_t *actions);
int UF_OBJ_ask_name(tag_t object, char *name);
int UF_OBJ_ask_type_and_subtype(tag_t object, int *type, int *subtype);
tag_t UF_PART_ask_display_part();
int UF_PART_ask_units(tag_t part, int *units);
int UF_PART_ask_part_name(tag_t part, char *path);
int UF_DISP_set_highlight(tag_t object, int on);
int UF_UI_open_listing_window();
int UF_UI_write_listing_window(const char *text);
int UF_UI_set_sel_mask(UF_UI_selection_p_t selection, UF_UI_sel_mask_action_t, int count, UF_UI_mask_t *masks);
int UF_UI_select_with_class_dialog(char *, char *, int scope, int (*prepare)(UF_UI_selection_p_t, void *), void *user,
                                   int *response, int *count, tag_t **objects);

int UF_MODL_ask_face_data(tag_t face, int *type, double *, double *direction, double *, double *, double *, int *flip);
int UF_MODL_ask_face_uv_minmax(tag_t face, double *range);
int UF_MODL_ask_face_props(tag_t face, double *uv, double *point, double *along_u, double *along_v, double *, double *,
                           double *normal, double *);
int UF_MODL_ask_face_body(tag_t face, tag_t *body);
int UF_MODL_ask_body_faces(tag_t body, uf_list_p_t *faces);
int UF_MODL_ask_edge_faces(tag_t edge, uf_list_p_t *faces);
int UF_MODL_ask_face_loops(tag_t face, uf_loop_p_t *loops);
int UF_MODL_ask_loop_list_count(uf_loop_p_t loops, int *count);
int UF_MODL_ask_loop_list_item(uf_loop_p_t loops, int index, int *type, uf_list_p_t *edges);
int UF_MODL_delete_loop_list(uf_loop_p_t *loops);
int UF_MODL_ask_list_count(uf_list_p_t list, int *count);
int UF_MODL_ask_list_item(uf_list_p_t list, int index, tag_t *object);
int UF_MODL_delete_list(uf_list_p_t *list);
int UF_MODL_ask_curve_points(tag_t edge, double chord_error, double, double, int *count, double **xyz);
int UF_EVAL_initialize(tag_t edge, UF_EVAL_p_t *evaluator);
int UF_EVAL_free(UF_EVAL_p_t evaluator);
int UF_EVAL_is_line(UF_EVAL_p_t evaluator, logical *yes);
int UF_EVAL_is_arc(UF_EVAL_p_t evaluator, logical *yes);
int UF_EVAL_ask_limits(UF_EVAL_p_t evaluator, double *limits);
int UF_EVAL_evaluate(UF_EVAL_p_t evaluator, int derivatives, double parameter, double *point, double *);

int UF_CAM_is_session_initialized(logical *yes);
int UF_CAM_init_session();
int UF_SETUP_ask_setup(tag_t *setup);
int UF_SETUP_ask_mct_root(tag_t setup, tag_t *group);
int UF_NCGROUP_ask_member_list(tag_t group, int *count, tag_t **members);
int UF_CUTTER_ask_type_and_subtype(tag_t tool, int *type, int *subtype);
int UF_PARAM_ask_double_value(tag_t tool, int index, double *value);
int UF_PARAM_ask_int_value(tag_t tool, int index, int *value);
}

#endif
