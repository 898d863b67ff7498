#include "support/files.hpp"

#include <zlib.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <unistd.h>

static std::filesystem::path parent_for(Folder::Place place)
{
    const bool is_in_memory = place == Folder::in_memory && access("/dev/shm", W_OK) == 0;
    return is_in_memory ? "/dev/shm" : std::filesystem::temp_directory_path();
}

Folder::Folder(Place place) : root(parent_for(place) / "kappatau-test-XXXXXX")
{
    if (!mkdtemp(root.data())) throw std::runtime_error("cannot make " + root);
}

Folder::~Folder()
{
    std::error_code ignored;
    std::filesystem::remove_all(root, ignored);
}

std::string Folder::write(const std::string &name, const std::string &content) const
{
    std::ofstream(path(name), std::ios::binary) << content;
    return path(name);
}

std::string Folder::write_gzip(const std::string &name, const std::string &content) const
{
    gzFile file = gzopen(path(name).c_str(), "wb");
    gzwrite(file, content.data(), content.size());
    gzclose(file);
    return path(name);
}

std::vector<std::string> Folder::names() const
{
    std::vector<std::string> found;
    for (const auto &entry : std::filesystem::directory_iterator(root))
        found.push_back(entry.path().filename());
    std::sort(found.begin(), found.end());
    return found;
}

std::string read_file(const std::string &path)
{
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}
