extern "C" {
#include "setup.h"
}

#include <gtest/gtest.h>

struct Uploads : testing::Test {
    void SetUp() override { start(); }
    void TearDown() override { stop(); }
};

TEST_F(Uploads, Clean) {}
TEST_F(Uploads, Small) { misuse(device); }
TEST_F(Uploads, Large) { misuse(device); }
