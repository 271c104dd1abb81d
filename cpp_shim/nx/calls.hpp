// Checked calls to NX Open C.
#ifndef TOOLSEQ_NX_CALLS_HPP
#define TOOLSEQ_NX_CALLS_HPP

#include "text.hpp"

#include <uf.h>
#include <uf_obj.h>

#include <stdexcept>
#include <string>

/// Calls `function`, and throws with its name and NX's own message unless it returns 0.
#define NX_CALL(function, ...) ::toolseq::nx::check(function(__VA_ARGS__), #function)

namespace toolseq::nx {

inline void check(int code, const char *function) {
    if (code != 0) {
        char message[133] = "";
        const std::string cause = UF_get_fail_message(code, message) == 0 ? from_nx(message) : "no cause was given";
        throw std::runtime_error(std::string(function) + " failed with code " + std::to_string(code) + ": " + cause);
    }
}

/// Runs `use`, then `release` whatever happened. A destructor could not report that the release failed.
template <class Use, class Release> void then_release(Use use, Release release) {
    try {
        use();
    } catch (...) {
        try {
            release();
        } catch (...) {
            // The first failure is the one to report.
        }
        throw;
    }
    release();
}

/// Frees an array that NX allocated.
template <class T> struct Array {
    T *items = nullptr;
    int count = 0;

    Array() = default;
    Array(const Array &) = delete;
    Array &operator=(const Array &) = delete;
    ~Array() {
        if (items != nullptr) {
            UF_free(items);
        }
    }
};

/// The object's name, or "" if it has none: NX reports that by a code, and a label is not worth failing for.
inline std::string name_of(tag_t object) {
    char name[UF_OBJ_NAME_BUFSIZE] = "";
    return UF_OBJ_ask_name(object, name) == 0 ? from_nx(name) : "";
}

} // namespace toolseq::nx

#endif
