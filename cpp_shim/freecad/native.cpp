// FreeCAD as a toolseq::Host: a Python extension on the stable ABI, so that one build serves every FreeCAD.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// toolseq_freecad/_native.pyi describes its functions.
#include <Python.h>

#include <toolseq/host.hpp>

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace {

/// A Python exception is set already.
struct Raised : std::exception {};

struct Release {
    void operator()(PyObject *object) const noexcept { Py_DecRef(object); }
};
using Reference = std::unique_ptr<PyObject, Release>;

Reference own(PyObject *object) {
    if (object == nullptr) {
        throw Raised();
    }
    return Reference(object);
}

/// Lets the window's Python run for as long as it lives.
class Unlocked {
public:
    Unlocked() : state_(PyEval_SaveThread()) {}
    Unlocked(const Unlocked &) = delete;
    Unlocked &operator=(const Unlocked &) = delete;
    ~Unlocked() { PyEval_RestoreThread(state_); }

private:
    PyThreadState *state_;
};

template <class Body> bool with_python(Body body) {
    struct Locked {
        PyGILState_STATE state = PyGILState_Ensure();
        ~Locked() { PyGILState_Release(state); }
    } const locked;
    return body();
}

/// Calls Python's `progress`, which says whether to go on.
bool report(PyObject *progress, toolseq_stage stage, double fraction) {
    return with_python([&] {
        const Reference more = own(PyObject_CallFunction(progress, "id", static_cast<int>(stage), fraction));
        return PyObject_IsTrue(more.get()) == 1;
    });
}

/// One of the exceptions of toolseq_freecad.errors, or null with Python's own error set.
Reference error_type(const char *kind) {
    const Reference errors(PyImport_ImportModule("toolseq_freecad.errors"));
    return Reference(errors ? PyObject_GetAttrString(errors.get(), kind) : nullptr);
}

void set_error(const char *kind, const char *message) {
    if (const Reference type = error_type(kind)) {
        PyErr_SetString(type.get(), message);
    }
}

/// Sets Refused, with the settings that the message names in the form that a plan's JSON has.
void set_refusal(const toolseq::Diagnostic &failure) {
    const Reference type = error_type("Refused");
    const Reference settings(type ? PyList_New(0) : nullptr);
    if (!settings) {
        return;
    }
    for (const toolseq::Setting &setting : failure.settings) {
        const Reference one(Py_BuildValue(
            "{s:s,s:z,s:[nn]}", "key", setting.key.c_str(), "value", setting.value ? setting.value->c_str() : nullptr,
            "span", static_cast<Py_ssize_t>(setting.start), static_cast<Py_ssize_t>(setting.end)));
        if (!one || PyList_Append(settings.get(), one.get()) != 0) {
            return;
        }
    }
    if (const Reference error{PyObject_CallFunction(type.get(), "sO", failure.message.c_str(), settings.get())}) {
        PyErr_SetObject(type.get(), error.get());
    }
}

class FreeCad final : public toolseq::HighlightingHost {
public:
    /// What the step in hand works from, and what it gives back.
    struct Call {
        std::string input{};
        PyObject *callback = nullptr;
        std::string job{};
        toolseq::Diagnostic failure{};
        std::optional<toolseq::Plan> plan{};
    };

    /// Runs a step of the command without Python's lock, and raises if it did not finish.
    Call run(toolseq::Outcome (toolseq::Command::*step)(), const char *input, PyObject *callback) {
        if (call_) {
            throw std::logic_error("this session is busy");
        }
        call_ = Call{input, callback};
        const toolseq::Outcome outcome = [&] {
            const Unlocked unlocked;
            return (command_.*step)();
        }();
        Call call = *std::exchange(call_, std::nullopt);
        if (PyErr_Occurred() != nullptr) {
            throw Raised();
        }
        if (outcome == toolseq::Outcome::failed) {
            set_refusal(call.failure);
            throw Raised();
        }
        if (outcome == toolseq::Outcome::cancelled) {
            set_error("Cancelled", "");
            throw Raised();
        }
        return call;
    }

    void register_command(const toolseq::MenuEntry &entry, toolseq::Command & /*command*/) override {
        // The command opens the panel, which has a session of its own.
        with_python([&] {
            const Reference gui = own(PyImport_ImportModule("FreeCADGui"));
            const Reference command = own(PyObject_CallFunction(call().callback, "ss", entry.label, entry.tooltip));
            own(PyObject_CallMethod(gui.get(), "addCommand", "sO", entry.id, command.get()));
            call().job = entry.id;
            return true;
        });
    }

    std::optional<toolseq::Job> give_regions() override {
        const toolseq::Control control{[this](auto stage, double fraction) { return show_progress(stage, fraction); }};
        toolseq::Job job = toolseq::Job::from_solid(call().input, control);
        call().job = job.json();
        return job;
    }

    void give_tools(toolseq::Job &job) override {
        job.update(call().input);
        call().job = job.json();
    }

    bool show_progress(toolseq_stage stage, double fraction) override {
        return report(call().callback, stage, fraction);
    }

    void take_plan(toolseq::Plan plan, const toolseq::Control & /*control*/) override { call().plan = std::move(plan); }

    void show_failure(const toolseq::Diagnostic &failure) override { call().failure = failure; }

private:
    Call &call() {
        if (!call_) {
            throw std::logic_error("no step is running");
        }
        return *call_;
    }

    std::optional<Call> call_;
    toolseq::Command command_{*this};
};

template <class T> constexpr const char *capsule_name = "toolseq.plan";
template <> constexpr const char *capsule_name<FreeCad> = "toolseq.session";

template <class T> Reference wrap(std::unique_ptr<T> held) {
    Reference capsule = own(PyCapsule_New(held.get(), capsule_name<T>, [](PyObject *self) {
        delete static_cast<T *>(PyCapsule_GetPointer(self, capsule_name<T>));
    }));
    static_cast<void>(held.release()); // NOLINT(bugprone-unused-return-value): the capsule owns it now
    return capsule;
}

template <class T> T &unwrap(PyObject *capsule) {
    void *held = PyCapsule_GetPointer(capsule, capsule_name<T>);
    if (held == nullptr) {
        throw Raised();
    }
    return *static_cast<T *>(held);
}

template <class... Out> void parse(PyObject *arguments, const char *format, Out *...out) {
    if (PyArg_ParseTuple(arguments, format, out...) == 0) {
        throw Raised();
    }
}

PyObject *register_command(PyObject *arguments) {
    PyObject *factory = nullptr;
    parse(arguments, "O", &factory);
    return PyUnicode_FromString(FreeCad().run(&toolseq::Command::install, "", factory).job.c_str());
}

PyObject *add_to_workbench(PyObject *arguments) {
    PyObject *workbench = nullptr;
    const char *menu = nullptr;
    const char *command = nullptr;
    parse(arguments, "Oss", &workbench, &menu, &command);
    own(PyObject_CallMethod(workbench, "appendMenu", "[s][s]", menu, command));
    own(PyObject_CallMethod(workbench, "appendToolbar", "s[s]", "toolseq", command));
    return PyObject_CallMethod(workbench, "reloadActive", nullptr);
}

PyObject *session(PyObject *arguments) {
    parse(arguments, "");
    return wrap(std::make_unique<FreeCad>()).release();
}

FreeCad::Call run_step(PyObject *arguments, toolseq::Outcome (toolseq::Command::*step)()) {
    PyObject *host = nullptr;
    const char *input = nullptr;
    PyObject *progress = nullptr;
    parse(arguments, "OsO", &host, &input, &progress);
    return unwrap<FreeCad>(host).run(step, input, progress);
}

PyObject *load(PyObject *arguments) {
    return PyUnicode_FromString(run_step(arguments, &toolseq::Command::load).job.c_str());
}

PyObject *plan(PyObject *arguments) {
    FreeCad::Call call = run_step(arguments, &toolseq::Command::plan);
    if (!call.plan) {
        throw std::logic_error("the command gave no plan");
    }
    const std::string json = call.plan->json();
    const Reference handle = wrap(std::make_unique<toolseq::Plan>(std::move(*call.plan)));
    return Py_BuildValue("ssO", call.job.c_str(), json.c_str(), handle.get());
}

/// Runs body(plan, control) without Python's lock, for the arguments (plan, progress).
template <class Body> auto from_plan(PyObject *arguments, Body body) {
    PyObject *handle = nullptr;
    PyObject *progress = nullptr;
    parse(arguments, "OO", &handle, &progress);
    const toolseq::Plan &held = unwrap<toolseq::Plan>(handle);
    const toolseq::Control control{[=](auto stage, double fraction) { return report(progress, stage, fraction); }};
    const Unlocked unlocked;
    return body(held, control);
}

PyObject *regions(PyObject *arguments) {
    const auto draw = [](const auto &held, const auto &control) { return held.regions(control).json(); };
    return PyUnicode_FromString(from_plan(arguments, draw).c_str());
}

PyObject *toolpath(PyObject *arguments) {
    const auto make = [](const auto &held, const auto &control) { return held.toolpath(control); };
    const toolseq::Toolpath moves = from_plan(arguments, make);
    const Reference minutes = own(PyList_New(0));
    for (std::size_t step = 0; step < moves.step_count(); ++step) {
        if (PyList_Append(minutes.get(), own(PyFloat_FromDouble(moves.step(step).minutes)).get()) != 0) {
            throw Raised();
        }
    }
    return Py_BuildValue("sO", moves.json().c_str(), minutes.get());
}

PyObject *write_sheet(PyObject *arguments) {
    PyObject *handle = nullptr;
    const char *path = nullptr;
    parse(arguments, "Os", &handle, &path);
    const toolseq::Plan &held = unwrap<toolseq::Plan>(handle);
    {
        const Unlocked unlocked;
        held.write_sheet(path);
    }
    return Py_BuildValue("");
}

PyObject *read_tools(PyObject *arguments) {
    PyObject *sources = nullptr;
    const char *options = nullptr;
    PyObject *prices = nullptr;
    parse(arguments, "O!s|O!", &PyList_Type, &sources, &options, &PyList_Type, &prices);
    toolseq::Library library;
    for (Py_ssize_t i = 0; i < PyList_Size(sources); ++i) {
        const char *name = nullptr;
        const char *content = nullptr;
        parse(PyList_GetItem(sources, i), "sz", &name, &content);
        if (content == nullptr) {
            library.add_argument(name, options);
        } else {
            library.add_tools({name, options, content});
        }
    }
    for (Py_ssize_t i = 0; prices != nullptr && i < PyList_Size(prices); ++i) {
        const char *path = nullptr;
        parse(own(PyTuple_Pack(1, PyList_GetItem(prices, i))).get(), "s", &path);
        library.add_prices({path, options});
    }
    return PyUnicode_FromString(library.json().c_str());
}

PyObject *names_tools(PyObject *arguments) {
    const char *argument = nullptr;
    parse(arguments, "s", &argument);
    return PyBool_FromLong(toolseq::names_tools(argument) ? 1 : 0);
}

PyObject *flags(PyObject *arguments) {
    parse(arguments, "");
    return PyUnicode_FromString(toolseq::flags_json().c_str());
}

PyObject *apply_flags(PyObject *arguments) {
    const char *patch = nullptr;
    const char *typed = nullptr;
    parse(arguments, "ss", &patch, &typed);
    toolseq::Job job(TOOLSEQ_UNITS_MM);
    job.update(patch);
    job.apply_flags(typed);
    return PyUnicode_FromString(job.json().c_str());
}

/// No C++ exception may unwind into Python.
template <PyObject *(*Function)(PyObject *)> PyObject *guarded(PyObject * /*module*/, PyObject *arguments) noexcept {
    try {
        return Function(arguments);
    } catch (const Raised &) {
        return nullptr;
    } catch (const toolseq::DetailedError &error) {
        error.status() == TOOLSEQ_CANCELLED ? set_error("Cancelled", "") : set_refusal(error.diagnostic());
    } catch (const std::exception &error) {
        set_error("Refused", error.what());
    } catch (...) {
        set_error("Refused", "toolseq failed, and gave no cause");
    }
    return nullptr;
}

PyMethodDef methods[] = {
    {"register_command", guarded<register_command>, METH_VARARGS, nullptr},
    {"add_to_workbench", guarded<add_to_workbench>, METH_VARARGS, nullptr},
    {"session", guarded<session>, METH_VARARGS, nullptr},
    {"load", guarded<load>, METH_VARARGS, nullptr},
    {"plan", guarded<plan>, METH_VARARGS, nullptr},
    {"regions", guarded<regions>, METH_VARARGS, nullptr},
    {"toolpath", guarded<toolpath>, METH_VARARGS, nullptr},
    {"write_sheet", guarded<write_sheet>, METH_VARARGS, nullptr},
    {"read_tools", guarded<read_tools>, METH_VARARGS, nullptr},
    {"names_tools", guarded<names_tools>, METH_VARARGS, nullptr},
    {"flags", guarded<flags>, METH_VARARGS, nullptr},
    {"apply_flags", guarded<apply_flags>, METH_VARARGS, nullptr},
    {nullptr, nullptr, 0, nullptr},
};

PyModuleDef definition = {PyModuleDef_HEAD_INIT, "_native", nullptr, 0, methods, nullptr, nullptr, nullptr, nullptr};

} // namespace

// NOLINTNEXTLINE(bugprone-reserved-identifier): Python derives the name from the module's
PyMODINIT_FUNC PyInit__native() { return PyModule_Create(&definition); }
