// Files for one test.
#pragma once

#include <string>
#include <vector>

// A temporary folder, removed with all that is in it.
class Folder
{
public:
    // Memory, where the machine has a file system there, spares a test that syncs often the waits.
    enum Place { on_disk, in_memory };

    explicit Folder(Place place = on_disk);
    ~Folder();
    Folder(const Folder &) = delete;
    Folder &operator=(const Folder &) = delete;

    std::string path(const std::string &name) const { return root + "/" + name; }

    // Both return the file's path.
    std::string write(const std::string &name, const std::string &content) const;
    std::string write_gzip(const std::string &name, const std::string &content) const;

    std::vector<std::string> names() const;

private:
    std::string root;
};

std::string read_file(const std::string &path);

inline std::string example(const std::string &name)
{
    return KT_EXAMPLES "/" + name;
}
