// The functions that NX looks for in the library.
#include "adapter.hpp"

#include <uf_exit.h>

namespace {

toolseq::nx::Adapter adapter;
toolseq::Command command(adapter);

int enter(toolseq::Outcome (toolseq::Command::*step)()) {
    return toolseq::nx::in_session(command, step) == toolseq::Outcome::failed ? 1 : 0;
}

} // namespace

/// NX calls this at launch, for a library in a `startup` folder.
extern "C" DllExport void ufsta(char *, int *code, int) { *code = enter(&toolseq::Command::install); }

/// File > Execute > NX Open runs the command without the menu.
extern "C" DllExport void ufusr(char *, int *code, int) { *code = enter(&toolseq::Command::run); }

/// The menu holds a pointer into the library, so it must stay.
extern "C" DllExport int ufusr_ask_unload() { return UF_UNLOAD_UG_TERMINATE; }
